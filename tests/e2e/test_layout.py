"""A board fed by a variable, on all four sizes, and the work that a layout may cause."""
from harness import K612, section, sign

SIZES = {"one": K612, "two": "GU112x16G-K610A7", "wide": "GU280x16G-7806A",
         "four": "GU128x32F-7806AC"}
BOARD = {"widgets": [{"type": "column", "widgets": [
    {"type": "row", "gap": 2, "only": {"min_h": 16}, "widgets": [
        {"type": "text", "text": "Departures", "grow": 1, "overflow": "ellipsis"},
        {"type": "clock", "format": "%Y"}]},
    {"type": "table", "grow": 1, "rows": {"var": "trains"}, "page_time": 100, "columns": [
        {"template": "{time}"}, {"template": "{to}", "grow": 1, "scroll": "loop"},
        {"template": "{platform}", "align": "right"}]}]}]}
TRAIN = {"time": "10:42", "to": "Leeds", "platform": "10B"}


def test_a_variable_fills_a_board_on_every_size(lab):
    daemon = lab.daemon("".join(sign(name, model) for name, model in SIZES.items()))
    daemon.ok("PUT", "/v1/vars/trains", [])
    daemon.ok("PUT", "all/screens/board", BOARD)
    daemon.ok("PUT", "/v1/vars/trains", [TRAIN, {"time": 1055, "platform": None}])
    for name in SIZES:
        y = 0 if name == "one" else 8
        by_hand = daemon.ok("POST", f"{name}/preview.txt", {"widgets": [
            {"type": "text", "text": "Departures", "h": y},
            {"type": "clock", "format": "%Y", "h": y, "align": "right"},
            {"type": "text", "text": "10:42 Leeds\n1055", "y": y},
            {"type": "text", "text": "10B", "y": y, "align": "right"}]})
        assert daemon.ok("GET", f"{name}/frame.txt").body == by_hand.body, name


def test_layouts_are_charged_for_their_work(lab):
    daemon = lab.daemon("".join(section(f"port p{p}", device=f"absent{p}") + "".join(
        section(f"display d{31 * p + i}", port=f"p{p}", model=K612, address=i + 1)
        for i in range(31)) for p in range(8)))
    daemon.ok("PUT", "/v1/vars/trains", [{**TRAIN, "to": "Manchester Piccadilly"}] * 100)
    daemon.ok("PUT", "all/screens/board", BOARD)
    text = {"type": "text", "text": "Some words. " * 340, "font": "auto", "scroll": "vertical"}
    table = {"type": "table", "rows": [["Some words."] * 4] * 256}
    for widgets in ([{"type": "row", "widgets": [text] * 100}], [table] * 20):
        reply = daemon.http("PUT", "d0/screens/s", {"widgets": widgets})
        assert reply.error == (413, "too_large", "") and "ms to draw" in reply.message
