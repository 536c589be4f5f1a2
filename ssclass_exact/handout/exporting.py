"""Writing a policy as a page or as a stop table, by the file's name."""

from pathlib import Path

from ssclass_exact.errors import InputError, located
from ssclass_exact.evaluation.exact import PolicyLike, as_policy
from ssclass_exact.formats.files import FilePath, require_writable, write_whole
from ssclass_exact.limits import DEFAULT_LIMITS, Limits
from ssclass_exact.model import fields
from ssclass_exact.model.arguments import checks_arguments
from ssclass_exact.model.instance import Instance


def suffix_for(path: FilePath) -> str:
    return ".csv" if Path(path).suffix.lower() == ".csv" else ".html"


@checks_arguments
def export(
    instance: Instance,
    policy: PolicyLike,
    path: FilePath,
    *,
    title: str = "Scorecard",
    source: str = "",
    seed: int = 0,
    limits: Limits = DEFAULT_LIMITS,
) -> None:
    """Write a policy for someone without Python: as a web page, or as a stop table.

    Parameters
    ----------
    instance : Instance
    policy : Policy, Plan, or iterable of test names
    path : str or path
        A name that ends in `.csv` gets the stop table of a fixed order. Any other gets one page
        that needs no network, and asks one question at a time.
    title : str, optional
        The page's heading.
    source : str, optional
        A few words under it on which policy this is, such as `"approved in May"`.
    seed : int, optional
        For the page's mean cost, which is estimated if the exact one is past `limits`.
    limits : Limits, optional

    Raises
    ------
    InputError
        If a stop table is asked of an adaptive policy, the formula is a function, or the file
        cannot be written.
    LimitError
        If an adaptive policy's decision tree is too large for `limits`. A fixed order needs none.
    """
    from ssclass_exact.handout.page import policy_page
    from ssclass_exact.handout.stop_table import stop_table_csv

    if callable(instance.formula):
        raise InputError("a formula that is a function cannot be exported; give it as text")
    with located("title and source"):
        title, source = fields.prose(title), fields.prose(source)
    policy = as_policy(instance, policy)
    require_writable(path, suffix := suffix_for(path))
    if suffix == ".csv":
        write_whole(path, stop_table_csv(policy))
    else:
        write_whole(path, policy_page(policy, title, source, seed, limits))
