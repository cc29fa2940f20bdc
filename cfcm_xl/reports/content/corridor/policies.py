"""The paper's six policies side by side, for the corridor by itself and without any cap."""

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.core.studies.policies import Policy
from cfcm_xl.core.yard.result import gain
from cfcm_xl.reports.content.records import plan_record, ratio
from cfcm_xl.reports.engine.fields import Chart, Content, Record, column
from cfcm_xl.titles import TITLES

from .section import Section


def _add_policies(content: Content, advice: CorridorAdvice) -> None:
    if advice.case.one_product:
        return
    what_ifs, style = advice.what_ifs, advice.style
    results = {policy: what_ifs.under_policy(policy) for policy in Policy}
    records: list[Record] = [
        {
            **plan_record(what_ifs.alone, result),
            "name": policy.value,
            "vs_cfcm": ratio(gain(result.revenue, results[Policy.CFCM].revenue)),
        }
        for policy, result in results.items()
    ]
    content.tables["policies"] = records
    names = [policy.value for policy in Policy]
    content.charts["policy_revenue"] = Chart(
        "bar",
        "Revenue by policy",
        category_title="",
        value_title=f"A day{style.in_currency}",
        categories=names,
        series={"Revenue": column(records, "revenue")},
    )
    content.charts["policy_excess"] = Chart(
        "bar",
        "Trucking by policy",
        category_title="",
        value_title=f"{style.containers_title} a day",
        categories=names,
        series={"Excess": column(records, "excess")},
        number_format="0.00",
    )


POLICIES = Section(
    _add_policies, tables={"policies": ["name", *TITLES, "vs_cfcm"]}, charts=["policy_revenue", "policy_excess"]
)
SECTIONS = [POLICIES.with_prefix()]
