from flask import Blueprint, g, jsonify, request

from .auth import login_required

search = Blueprint("search", __name__)

ORDERS = {"newest": "id DESC", "oldest": "id ASC"}


@search.get("/tickets")
@login_required
def find_tickets():
    words = request.args.get("q", "")
    order = ORDERS.get(request.args.get("order"), ORDERS["newest"])
    select = "SELECT id, title FROM tickets WHERE customer = ?"
    rows = g.db.execute(f"{select} AND instr(title, '{words}') > 0 ORDER BY {order} LIMIT 50", (g.customer,))
    return jsonify([{"id": number, "title": title} for number, title in rows])
