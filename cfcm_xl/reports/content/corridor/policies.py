"""The six policies side by side."""

from cfcm_xl.advice.case_advice import Advice
from cfcm_xl.core.studies.policies import Policy
from cfcm_xl.core.yard.result import gain
from cfcm_xl.reports.content.records import plan_record, ratio
from cfcm_xl.reports.engine.fields import Chart, Content, column
from cfcm_xl.titles import TITLES

from .section import Section


def _add(content: Content, advice: Advice) -> None:
    analysis = advice.analysis.alone
    if analysis.case.one_product:
        return
    best = analysis.uncapped.revenue
    records = content.tables["policies"] = [
        plan_record(plan) | {"name": policy.value, "vs_cfcm": ratio(gain(plan.revenue, best))}
        for policy, plan in zip(Policy, map(analysis.policy, Policy), strict=True)
    ]
    names = [policy.value for policy in Policy]
    revenue, excess = {"Revenue": column(records, "revenue")}, {"Excess": column(records, "excess")}
    content.charts |= {
        "policy_revenue": Chart("bar", "Revenue by policy", "", f"A day{analysis.style.in_currency}", names, revenue),
        "policy_excess": Chart(
            "bar", "Trucking by policy", "", f"{analysis.style.containers_title} a day", names, excess, "0.00"
        ),
    }


SECTIONS = Section(_add, [], {"policies": ["name", *TITLES, "vs_cfcm"]}, ["policy_revenue", "policy_excess"]).twice()
