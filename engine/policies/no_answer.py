"""The reasons that the solver may give an item no policy."""

from enum import Enum


class NoAnswer(Enum):
    """Why an item has no policy. `Policies.no_answer` holds these values, with 0 for an item that has one."""

    NOT_A_THESIS_CASE = 1
    NO_ANALYTIC_FORM = 2
    NO_CURVES = 3
    NO_APPROXIMATION = 4
    NO_RATIOS = 5
    OFF_THE_CURVES = 6
    NEGATIVE_ROOT = 7
    NEGATIVE_REORDER_POINT = 8
    NOT_SOLVED = 9

    @property
    def code(self) -> str:
        """The error code that the API gives."""
        return "not_solved" if self is NoAnswer.NOT_SOLVED else "method_not_applicable"

    @property
    def reason(self) -> str:
        """The reason in a sentence, for the user."""
        return _REASONS[self]

    @property
    def other_methods(self) -> list[str]:
        """The methods to suggest in place of one that does not apply."""
        only_search = self in (NoAnswer.NOT_A_THESIS_CASE, NoAnswer.NO_ANALYTIC_FORM)
        return ["pattern_search"] if only_search else ["analytic", "pattern_search"]


_EIGHT_CASES = (
    "the thesis's eight cases (classic cost; normal, exponential, triangular or uniform demand; "
    "one stockout cost, per occasion or per unit; no target or order limit)"
)
_REASONS = {
    NoAnswer.NOT_A_THESIS_CASE: f"This method covers only {_EIGHT_CASES}.",
    NoAnswer.NO_ANALYTIC_FORM: f"The analytic method covers only a cycle-service target alone, and {_EIGHT_CASES}.",
    NoAnswer.NO_CURVES: "Uniform demand with a cost per occasion has no local minimum, and so no curves.",
    NoAnswer.NO_APPROXIMATION: "There is no approximation for triangular demand with a cost per unit, "
    "or for uniform demand with a cost per occasion.",
    NoAnswer.NO_RATIOS: "This method works with ratios that need an order cost and demand that varies.",
    NoAnswer.OFF_THE_CURVES: "The item lies off the tabulated curves.",
    NoAnswer.NEGATIVE_ROOT: "For this item, the approximation takes the root of a negative number.",
    NoAnswer.NEGATIVE_REORDER_POINT: "For this item, Hunt's reorder point is not positive.",
    NoAnswer.NOT_SOLVED: "The figures are too far apart in size for a reliable answer. Check their units.",
}
