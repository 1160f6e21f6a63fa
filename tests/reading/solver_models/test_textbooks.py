"""Invented models, in the layouts that textbooks teach and planners use."""

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

from surehaul import read, solve
from tests.reading.formats.test_surveys import edited
from tests.reading.solver_models.books import DEMANDS, SUPPLIES, Book, lanes, tableau

TABLEAU = {
    (mill, shop): cost
    for mill, row in (("Arden", [8, 6, 10, 9]), ("Brill", [9, 12, 13, 7]), ("Corby", [14, 9, 4, 5]))
    for shop, cost in zip(["Pike", "Quay", "Rook", "Sway"], row, strict=True)
}
RELAY = {
    ("Arden", "Hythe"): 3, ("Arden", "Pike"): 9, ("Brill", "Hythe"): 2, ("Brill", "Ince"): 5,
    ("Hythe", "Ince"): 1, ("Hythe", "Pike"): 4, ("Ince", "Quay"): 2, ("Pike", "Quay"): 6,
}  # fmt: skip
NODES = {"Arden": 40, "Brill": 30, "Hythe": 0, "Ince": 0, "Pike": -25, "Quay": -35}
# All goes through Hythe: 30 from each mill, then 25 to Pike and 35 to Quay by way of Ince.
RELAY_COST = 30 * 2 + 30 * 3 + 25 * 4 + 35 * 3


def named_ranges():
    book = tableau(B14="=SUMPRODUCT(UnitCost,Loads)")
    book.name(UnitCost="B2:E4", Loads="B7:E9", Sent="F7:F9", Supply="H7:H9", Demand="B12:E12")
    return book.minimise("B14", "Loads", "Sent <= Supply", "B10:E10 = Demand"), TABLEAU, 735


def two_levels_of_headings():
    rows = [[mill, *(TABLEAU[mill, s] for m, s in TABLEAU if m == mill)] for mill in MILLS]
    book = Book(D2="Destination", D3=[SHOPS], B4="Source", C4=rows, D9="To", B11="From")
    book.put(D10=[[*SHOPS, "Total shipped", "", "Capacity"]], C11=[[mill] for mill in MILLS])
    book.put(J11=[[60], [50], [40]], C14="Total received", C16=[["Demand", 30, 45, 25, 20]])
    book.fill("H11:H13", "=SUM(D11:G11)").fill("D14:G14", "=SUM(D11:D13)").put(
        C18="=SUMPRODUCT(D4:G6,D11:G13)"
    )
    limits = "H11:H13 <= J11:J13", "D14:G14 >= D16:G16", "D11:G13 >= 0", "D11:G13 int"
    return book.minimise("C18", "D11:G13", *limits, neg=2), TABLEAU, 735


def shipments_without_labels():
    book = tableau(A6=[[""] * 8], A7=[[""], [""], [""]])
    return book.minimise("B14", "B7:E9", SUPPLIES, DEMANDS), TABLEAU, 735


def labels_copied_by_formula():
    book = tableau().fill("A7:A9", "=A2").fill("B6:E6", "=B1")
    return book.minimise("B14", "B7:E9", SUPPLIES, DEMANDS), TABLEAU, 735


def spare_and_unmet_as_differences():
    book = tableau().fill("F7:F9", "=H7-SUM(B7:E7)").fill("B10:E10", "=B12-(B7+B8)-(B9-0)")
    return book.minimise("B14", "B7:E9", "F7:F9 >= 0", "B10:E10 = 0"), TABLEAU, 735


def a_third_matrix_of_spend():
    book = tableau(B14="=SUM(J7:M9)").fill("J7:M9", "=B2*B7")
    return book.minimise("B14", "B7:E9", SUPPLIES, DEMANDS), TABLEAU, 735


def matrix_products():
    book = tableau(J1=[[1]] * 4, L1=[[1]] * 3).put(F8=[[""], [""]], C10=[["", "", ""]])
    book.array("F7:F9", "=MMULT(B7:E9,J1:J4)").array("B10:E10", "=MMULT(TRANSPOSE(L1:L3),B7:E9)")
    book.array("B14", "=SUM(B2:E4*B7:E9)")
    return book.minimise("B14", "B7:E9", SUPPLIES, DEMANDS), TABLEAU, 735


def a_grand_total_that_adds_nothing():
    book = tableau(F10="=SUM(B7:E9)", F12="=SUM(B12:E12)", H10="=SUM(H7:H9)")
    limits = SUPPLIES, DEMANDS, "F10 = F12", "F12 <= H10"
    return book.minimise("B14", "B7:E9", *limits), TABLEAU, 735


def rates_looked_up_on_another_sheet():
    book = Book(A1=[["From", "To", "Loads", "Spend"], *([*ends, 0] for ends in TABLEAU)])
    rows = [[mill, *(TABLEAU[mill, shop] for shop in SHOPS)] for mill in MILLS]
    book.put("Rate card", A1=[["Rates", *SHOPS], *rows])
    card, heads = "'Rate card'!$A$2:$E$4", "'Rate card'!$A$1:$E$1"
    book.fill("D2:D7", f"=C2*VLOOKUP(A2,{card},MATCH(B2,{heads},0),FALSE)")
    row = "MATCH(A8,'Rate card'!$A$2:$A$4,0)"
    book.fill("D8:D13", f"=IFERROR(INDEX({card},{row},MATCH(B8,{heads},0)),999)*C8")
    book.put(
        F1=[
            ["Mill", "Sent", "Most"],
            *([m, "", s] for m, s in zip(MILLS, (60, 50, 40), strict=True)),
        ]
    )
    book.put(
        F6=[
            ["Shop", "Got", "Least"],
            *([s, "", d] for s, d in zip(SHOPS, (30, 45, 25, 20), strict=True)),
        ]
    )
    book.fill("G2:G4", "=SUMIF(A:A,F2,C:C)").fill("G7:G10", "=SUMIFS($C:$C,$B:$B,F7)")
    book.put(J1="=SUM(D:D)").minimise("J1", "C2:C13", "G2:G4 <= H2:H4", "G7:G10 >= H7:H10")
    return book, TABLEAU, 735


def one_row_of_variables_over_coefficients():
    limits = [*zip(MILLS, (60, 50, 40), strict=True), *zip(SHOPS, (30, 45, 25, 20), strict=True)]
    rows = [
        [name, *(1 if name in ends else "" for ends in TABLEAU), "", most] for name, most in limits
    ]
    book = Book(B1=[[" → ".join(ends) for ends in TABLEAU]], A2="Units", A5=rows)
    book.put(A3=[["Cost", *TABLEAU.values(), "=SUMPRODUCT(B2:M2,B3:M3)"]])
    book.fill("N5:N11", "=SUMPRODUCT($B$2:$M$2,B5:M5)")
    return book.minimise("N3", "B2:M2", "N5:N7 <= O5:O7", "N8:N11 = O8:O11"), TABLEAU, 735


def net_flows():
    book = Book(B3=[["From", "To", "Ship", "", "Capacity", "Unit cost"]], F4=[[99], [99]])
    book.put(B4=[list(ends) for ends in RELAY], G4=[[cost] for cost in RELAY.values()])
    book.put(
        I3=[
            ["Nodes", "Net flow", "", "Supply/Demand"],
            *([n, "", "<=", b] for n, b in NODES.items()),
        ]
    )
    book.name(From="B4:B11", To="C4:C11", Ship="D4:D11", Nodes="I4:I9")
    # Where one value is due, a range gives that in the formula's own row.
    book.fill("J4:J9", "=SUMIF(From,Nodes,Ship)-SUMIF(To,Nodes,Ship)").put(
        D13="=SUMPRODUCT(Ship,G4:G11)"
    )
    return book.minimise("D13", "D4:D11", "J4:J9 <= L4:L9", "D4:D5 <= F4:F5"), RELAY, RELAY_COST


def numbered_nodes_with_supply_negative():
    number = {name: at for at, name in enumerate(NODES, 1)}
    rows = [[0, number[a], "", number[b], "", cost] for (a, b), cost in RELAY.items()]
    book = Book(B5=[["Ship", "From", "", "To", "", "Unit cost"], *rows])
    book.put(
        I5=[
            ["Nodes", "", "Net flow", "Supply/Demand"],
            *([number[n], n, "", -b] for n, b in NODES.items()),
        ]
    )
    book.fill("D6:D13", "=VLOOKUP(C6,$I$6:$J$11,2)").fill("F6:F13", "=VLOOKUP(E6,$I$6:$J$11,2)")
    book.fill("K6:K11", "=SUMIF($E$6:$E$13,I6,$B$6:$B$13)-SUMIF($C$6:$C$13,I6,$B$6:$B$13)")
    book.put(G15="=SUMPRODUCT(B6:B13,G6:G13)")
    return book.minimise("G15", "B6:B13", "K6:K11 >= L6:L11"), RELAY, RELAY_COST


def nodes_known_only_by_number():
    number = {name: at for at, name in enumerate(NODES, 1)}
    rows = [[number[a], number[b], cost, 0] for (a, b), cost in RELAY.items()]
    book = Book(
        A1=[["Common capacity", 99]], A3=[["Origin", "Destination", "Unit cost", "Flow"], *rows]
    )
    book.put(G3=[["Node", "Net outflow", "Limit"], *([number[n], "", b] for n, b in NODES.items())])
    book.fill("H4:H9", "=SUMIF($A$4:$A$11,G4,$D$4:$D$11)-SUMIF($B$4:$B$11,G4,$D$4:$D$11)")
    limits = "H4:H5 <= I4:I5", "H6:H7 = 0", "H8:H9 <= I8:I9", "D4:D11 <= B1"
    book.put(B13="=SUMPRODUCT(C4:C11,D4:D11)").minimise("B13", "D4:D11", *limits)
    return book, {(str(number[a]), str(number[b])): c for (a, b), c in RELAY.items()}, RELAY_COST


def a_square_matrix_of_every_node():
    costs = [[a, *(RELAY.get((a, b), 0) for b in NODES)] for a in NODES]
    room = [[a, *(99 * ((a, b) in RELAY) for b in NODES)] for a in NODES]
    book = Book(A1=[["Cost", *NODES], *costs], J1=[["Room", *NODES], *room])
    book.put(A10=[["Flow", *NODES, "Out", "In", "Net", "Limit"], *([n] for n in NODES)], A17="In")
    book.fill("H11:H16", "=SUM(B11:G11)").fill("B17:G17", "=SUM(B11:B16)").array(
        "I11:I16", "=TRANSPOSE(B17:G17)"
    )
    book.fill("J11:J16", "=H11-I11").put(
        K11=[[b] for b in NODES.values()], B19="=SUMPRODUCT(B2:G7,B11:G16)"
    )
    return (
        book.minimise("B19", "B11:G16", "J11:J16 <= K11:K16", "B11:G16 <= K2:P7"),
        RELAY,
        RELAY_COST,
    )


def shortest_path():
    book, _, _ = net_flows()
    book.put(L4=[[1], [0], [0], [0], [0], [-1]])
    return book.minimise("D13", "D4:D11", "J4:J9 = L4:L9", "D4:D11 bin"), RELAY, 6


def assignment():
    book = tableau(H6="", H7=[[""]] * 3, A12=[[""] * 5])
    book.minimise("B14", "B7:E9", "F7:F9 = 1", "B10:E10 <= 1", "B7:E9 bin")
    return book.put(A1="From \\ To"), None, 17


def excel_table():
    book, _, _ = net_flows()
    book.put(E3="Spend").fill("E4:E11", "=Lanes[[#This Row],[Ship]]*Lanes[[#This Row],[Unit cost]]")
    book.fill("J4:J9", "=SUMIF(Lanes[From],I4,Lanes[Ship])-SUMIFS(Lanes[Ship],Lanes[To],I4)")
    book.sheet.add_table(Table(displayName="Lanes", ref="B3:G11"))
    return book.put(D13="=SUBTOTAL(109,Lanes[Spend])"), RELAY, RELAY_COST


def rent_for_each_mill(**blocks):
    book = tableau(supply=(90, 90, 90), J6=[["Rent", "Open"], [100], [40], [300]])
    return book.put(B14="=SUMPRODUCT(B2:E4,B7:E9)+SUMPRODUCT(J7:J9,K7:K9)", **blocks)


# Arden serves Quay, Rook and 20 of Pike, and Brill the rest.
WITH_RENTS = 140 + 20 * 8 + 45 * 6 + 25 * 10 + 10 * 9 + 20 * 7


def binary_cells_and_linking_rows():
    book = rent_for_each_mill().fill("L7:L9", "=F7-H7*K7")
    limits = "L7:L9 <= 0", DEMANDS, "K7:K9 bin"
    return book.minimise("B14", "B7:E9,K7:K9", *limits), TABLEAU, WITH_RENTS


def rent_paid_by_an_if():
    book = rent_for_each_mill(K7="=IF(F7>0,1,0)", K8="=--(SUM(B8:E8)>0)", K9="=SIGN(F9)")
    return book.minimise("B14", "B7:E9", SUPPLIES, DEMANDS), TABLEAU, WITH_RENTS


def shares_of_demand():
    book = rent_for_each_mill(A16="Spend").fill("F7:F9", "=SUMPRODUCT(B7:E7,$B$12:$E$12)")
    book.put(B14="=SUMPRODUCT(B2:E4*B12:E12*B7:E9)+SUMPRODUCT(J7:J9,K7:K9)").fill("L7:L9", "=H7*K7")
    limits = (
        "F7:F9 <= L7:L9",
        "B10:E10 = 1",
        "K7:K9 bin",
        *(f"B{r}:E{r} <= K{r}" for r in (7, 8, 9)),
    )
    return book.minimise("B14", "B7:E9,K7:K9", *limits), TABLEAU, WITH_RENTS


def mills_of_any_size():
    book = rent_for_each_mill(J7=[[9], [1], [4]], K10="=SUM(K7:K9)")
    limits = "B10:E10 = 1", "B7:E9 bin", "K7:K9 bin", *(f"{c}7:{c}9 <= K7:K9" for c in "BCDE")
    return book.minimise("B14", "B7:E9,K7:K9", *limits, "K10 <= 2"), TABLEAU, 1 + 4 + 9 + 9 + 4 + 5


def no_limit_on_supply():
    book = tableau().minimise("B14", "B7:E9", DEMANDS)
    return book, TABLEAU, 30 * 8 + 45 * 6 + 25 * 4 + 20 * 5


def production_as_changing_cells():
    book = tableau(J6=[["Make", "Each"], [0, 1], [0, 1], [0, 1]])
    book.put(B14="=SUMPRODUCT(B2:E4,B7:E9)+SUMPRODUCT(J7:J9,K7:K9)")
    limits = "F7:F9 <= J7:J9", "J7:J9 <= H7:H9", DEMANDS
    return book.minimise("B14", "B7:E9,J7:J9", *limits), TABLEAU, 735 + 120


MILLS, SHOPS = ["Arden", "Brill", "Corby"], ["Pike", "Quay", "Rook", "Sway"]
MODELS = [
    *(named_ranges, two_levels_of_headings, shipments_without_labels, labels_copied_by_formula),
    *(spare_and_unmet_as_differences, a_third_matrix_of_spend, matrix_products),
    *(a_grand_total_that_adds_nothing, rates_looked_up_on_another_sheet),
    *(one_row_of_variables_over_coefficients, net_flows, numbered_nodes_with_supply_negative),
    *(nodes_known_only_by_number, a_square_matrix_of_every_node, shortest_path, assignment),
    *(excel_table, binary_cells_and_linking_rows, rent_paid_by_an_if, shares_of_demand),
    *(mills_of_any_size, no_limit_on_supply, production_as_changing_cells),
]


@pytest.mark.parametrize("model", MODELS)
def test_each_layout_gives_its_routes_and_optimum(tmp_path, model):
    book, routes, best = model()
    problem = read(book.save(tmp_path / "a.xlsx"))
    assert routes is None or lanes(problem) == routes
    assert solve(problem).budget == best


def test_sizes_of_a_plant_feed_it(tmp_path):
    book = tableau(J6=[["Small", "Large"]], M6=[["Rent", ""], [50, 90], [50, 90], [50, 90]])
    book.fill("F7:F9", "=30*J7+100*K7-SUM(B7:E7)")
    book.put(B14="=SUMPRODUCT(B2:E4,B7:E9)+SUMPRODUCT(J7:K9,M7:N9)")
    book.minimise("B14", "B7:E9,J7:K9", "F7:F9 >= 0", DEMANDS, "J7:K9 bin")
    plan = solve(read(book.save(tmp_path / "a.xlsx")))
    assert plan.budget == 180 + 30 * 8 + 45 * 6 + 25 * 4 + 20 * 5
    assert plan.open_sites == ["Arden (Large)", "Corby (Large)"]


def test_a_matrix_for_each_mode(tmp_path):
    book = tableau(A6="Road", J6=[["Rail", *SHOPS], *([mill] for mill in MILLS)])
    book.fill("F7:F9", "=SUM(B7:E7,K7:N7)").fill("B10:E10", "=SUM(B7:B9)+SUM(K7:K9)")
    book.put(B14="=SUMPRODUCT(B2:E4,B7:E9)+SUMPRODUCT(B2:E4,K7:N9)/2")
    book.minimise("B14", "B7:E9,K7:N9", SUPPLIES, DEMANDS, "K7:N9 <= 0.5")
    problem = read(book.save(tmp_path / "a.xlsx"))
    assert problem.modes == ("Road", "Rail")
    assert problem.mean[problem.route_mode == 1].tolist() == [c / 2 for c in TABLEAU.values()]


def test_depots_as_both_row_and_column_stay_two_sites(tmp_path):
    book = tableau(A4=[["Sway", 1, 1, 1, 0]], A9="Sway", H9=100, E12=100)
    problem = read(book.minimise("B14", "B7:E9", SUPPLIES, DEMANDS).save(tmp_path / "a.xlsx"))
    assert (problem.origins[-1], problem.destinations[-1], problem.hubs) == ("Sway", "Sway", ())
    assert solve(problem).budget == 45 * 6 + 15 * 8 + 15 * 8 + 25 * 8


def test_shared_formulas(tmp_path):
    path = tableau().minimise("B14", "B7:E9", SUPPLIES, DEMANDS).save(tmp_path / "a.xlsx")
    edited(path, rb"<f>SUM\(B7:E7", b'<f t="shared" ref="F7:F9" si="0">SUM(B7:$E7')
    edited(path, rb"<f>SUM\(B[89]:E[89]\)</f>", b'<f t="shared" si="0"/>')
    assert openpyxl.load_workbook(path).active["F9"].value == "=SUM(B9:$E9)"
    assert solve(read(path)).budget == 735


def test_a_penalty_on_unmet_demand(tmp_path):
    book = tableau(A13=[["Penalty", 7, 7, 50, 50]], A11=[["Short"]]).fill("B11:E11", "=B12-B10")
    book.put(B14="=SUMPRODUCT(B2:E4,B7:E9)+SUMPRODUCT(B11:E11,B13:E13)")
    book.minimise("B14", "B7:E9", SUPPLIES, "B11:E11 >= 0", "B10 >= 10")
    problem = read(book.save(tmp_path / "a.xlsx", B14=7 * 75 + 50 * 45))
    assert lanes(problem)["Unmet demand", "Rook"] == 50
    assert solve(problem).budget == 20 * 7 + 10 * 8 + 45 * 6 + 25 * 4 + 15 * 5 + 5 * 7


def test_a_cost_on_what_is_left_in_stock(tmp_path):
    book = tableau(B14="=SUMPRODUCT(B2:E4,B7:E9)+2*(SUM(H7:H9)-SUM(F7:F9))")
    problem = read(book.minimise("B14", "B7:E9", SUPPLIES, DEMANDS).save(tmp_path / "a.xlsx"))
    assert lanes(problem)["Arden", "Unused supply"] == 2
    assert solve(problem).budget == 735 + 2 * 30


def test_further_blocks_of_changing_cells(tmp_path):
    book = tableau().minimise("B14", "B7:E7", SUPPLIES, DEMANDS, adj1="B8:E9")
    assert lanes(read(book.save(tmp_path / "a.xlsx"))) == TABLEAU
