from pathlib import Path

from tests.browser.server import Server
from wsbmf_core import load_project
from wsbmf_ui.state.saves import Saves


def test_filter_merge_and_take_back_on_the_data_page(app, tmp_path):
    links = [f"{p},{e}" for p in ("Ann", "Bob", "Cy") for e in ("Tea", "ball", "salt")]
    links += [f"{p},{e}" for p in ("Dee", "Eve") for e in ("golf", "chess", "salt")]
    (visits := tmp_path / "visits.csv").write_text("\n".join(["person,event", *links, "Dee,tea"]))
    (pairs := tmp_path / "known.csv").write_text("a,b,kind\nAnn,salt,ignore")
    app.open_files(visits, pairs)
    app.go("Data")
    app.press("Merge them")
    app.page.get_by_text("Filter or merge").click()
    app.see("Merged tea into Tea")
    app.type("With fewer links than", "9")
    app.see("This filter leaves no links")
    app.type("With fewer links than", "1")
    app.type("Linked to more than this % of the other side", "90")
    app.see("These would go: 1 of event")
    app.press("Leave out 1 node")
    app.see("2 steps so far")
    app.go("Save")
    saved = load_project(app.download("Project file", tmp_path))
    assert saved.network.names[1] == ("Tea", "ball", "golf", "chess") and not saved.pairs
    app.go("Data")
    app.page.get_by_role("button", name="Take back").last.click()
    app.see("1 step so far")
    app.go("Explore")
    app.see("Constraints (1)")


def test_two_servers_on_one_folder_lose_no_edit(visit):
    with Server() as first, Server("--work-dir", first.work_dir) as second:
        saves, app = Saves(Path(first.work_dir)), visit(first.url)
        app.chart("network")
        app.settle()
        token = app.page.url.partition("?w=")[2]

        def constraints(token):
            return len(found.project.pairs) if (found := saves.read(token)) else None

        app.until(lambda: constraints(token) == 0)
        one, app.page = app.page, app.page.context.new_page()
        app.page.goto(f"{second.url}/?w={token}")
        app.chart("network")
        for n in (1, 2):
            app.press("No")
            app.see(f"Constraints ({n})")
        app.until(lambda: constraints(token) == 2)

        app.page.close()
        app.page = one
        app.press("No")
        app.see("both versions are kept")
        app.until(lambda: constraints(app.page.url.partition("?w=")[2]) == 1)
        assert constraints(token) == 2
