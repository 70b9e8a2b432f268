"""`check` says what became of every row."""

from tests.helpers import invoke, output

RUN = [
    "Claim no,Date of loss,Cover,Amount",
    "1,2023-03-01,Fire,600000",
    "2,2023-05-01,Motor,100000",
    "2,2023-05-01,Motor,100000",
    "1,2023-03-01,Fire,300000",
    "3,2024-06-01,Fire,700000",
    "Total,,,1800000",
    "Source: made up",
]


def test_each_row_is_used_combined_or_left_out(folder):
    case = folder.claims_case(folder.csv(*RUN), where={"Cover": "Fire"}, combine="sum")
    tables = output("check", case)
    [file] = tables["files"]
    assert (file["rows_used"], file["rows_combined"], file["rows_left_out"]) == (2, 1, 4)
    assert [(row["row"], row["reason"]) for row in tables["left_out"]] == [
        (3, "where: Cover is not Fire"),
        (4, "where: Cover is not Fire"),
        (7, "total"),
        (8, "remark: Source: made up"),
    ]
    assert [row["row"] for row in tables["combined"]] == [5]
    assert "3-4" in invoke("check", case).stdout


def test_valuations_side_by_side_are_one_row(folder):
    file = folder.csv("Ref,Year,Incurred 2024,Incurred 2025", "A,2024,5e5,6e5", "B,2025,,7e5")
    [file] = output("check", folder.claims_case(file, combine="latest"))["files"]
    assert (file["rows_used"], file["rows_combined"], file["rows_left_out"]) == (2, 0, 0)


def test_the_values_of_a_column_of_classes_are_listed(folder):
    case = folder.claims_case(folder.csv(*RUN), combine="sum", where_not={"Cover": "Motor"})
    classes = [tuple(row.values())[1:] for row in output("check", case)["classes"]]
    assert classes == [("Cover", "Fire", 3, 3), ("Cover", "Motor", 2, 0)]
