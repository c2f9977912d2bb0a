"""How the columns of an export of orders are read."""

import pytest

from tests.files.samples import read, refusal

DAY = "2027-02-02"


def lines(table, **options):
    return [(*row.terms[:5], row.quantity) for row in read(table, **options).demand.rows]


@pytest.mark.parametrize(
    "header",
    [
        "Order,Line,Customer,Item,Due date,Qty",
        "Sales Order No,Order Line,Customer Name,Material,Delivery Date,Order Qty",
        "Auftrag,Pos.,Kunde,Artikel,Liefertermin,Menge",
        "N° commande,Ligne,Client,Article,Date de livraison,Quantité",
        "Pedido,Línea,Cliente,Producto,Fecha de entrega,Cantidad",
    ],
)
def test_an_order_has_its_number_line_and_customer(header):
    assert lines(f"{header}\n0071,10,North,X,{DAY},5") == [("North", "0071", "10", True, None, 5)]


def test_a_line_that_holds_cells_is_still_the_cell():
    (row,) = read(f"order,line,date,qty\n1,A,{DAY},5").demand.rows
    assert (row.kind, row.item, row.terms.line) == ("cell", "A", "")


@pytest.mark.parametrize(
    ("header", "figure"), [("Open Qty", 180), ("Restmenge", 180), ("Delivered Qty", 120), ("Shipped", 120)]
)
def test_what_is_not_open_has_been_delivered(header, figure):
    found = lines(f"order,item,date,Order Qty,{header}\n1,X,{DAY},300,{figure}")
    assert [line[4:] for line in found] == [("open", 180), ("delivered", 120)]


def test_the_open_quantity_may_come_first():
    assert [line[5] for line in lines(f"order,item,date,Open Qty,Ordered Qty\n1,X,{DAY},180,300")] == [
        180,
        120,
    ]


def test_more_open_than_ordered_is_refused_by_row():
    assert "row 2" in refusal(f"order,item,date,qty,open qty\n1,X,{DAY},3,4")


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("status", "Shipped", "delivered"),
        ("Status", "storniert", "cancelled"),
        ("status", "Released", "confirmed"),
        ("status", "Backorder", "open"),
        ("status", "Approved", None),
        ("cancelled", "yes", "cancelled"),
        ("delivered", "yes", "delivered"),
        ("open", "no", "delivered"),
    ],
)
def test_a_status_tells_cancelled_from_delivered(header, value, status):
    assert lines(f"order,item,date,qty,{header}\n1,X,{DAY},5,{value}")[0][4] == status


def test_a_delivery_of_another_plant_is_not_taken():
    table = f"order,item,date,qty,status,plant\n1,X,{DAY},5,delivered,Lyon\n2,X,{DAY},7,open,Metz"
    assert [line[1] for line in lines(table, keep={"status": "open", "plant": "Metz"})] == ["2"]


def test_a_customer_and_a_kind_can_be_given_for_a_whole_file():
    found = lines(f"item,{DAY}\nX,5", fill={"customer": "North", "kind": "firm"})
    assert found == [("North", "", "", True, None, 5)]


def test_the_python_api_gives_the_demand_after_netting():
    table = f"item,date,qty,type\nX,{DAY},700,forecast\nX,{DAY},600,firm"
    assert [row.quantity for row in read(table).rows] == [700]
