from pathlib import Path

import pytest

from tests.browser.server import Server
from wsbmf_ui.state.saves import Saves, Snapshot


@pytest.fixture(scope="module")
def server(browser):
    """Under a base path, so that these tests cover that too."""
    with Server(base_path="/class/wsbmf") as server:
        yield server


@pytest.fixture
def app(visit, server):
    app = visit(f"{server.url}/")
    app.chart("network")
    app.settle()
    return app


def token(app):
    return app.page.url.partition("?w=")[2]


def wait_until_saved(app, server, n_constraints):
    def saved():
        found = Saves(Path(server.work_dir)).read(token(app))
        return found and len(found.project.pairs) == n_constraints and not found.project.outdated

    app.until(saved)


def test_work_outlives_a_killed_server(app, visit, server):
    for n, answer in enumerate(("No", "Yes"), 1):
        app.press(answer)
        app.see(f"Constraints ({n})")
        wait_until_saved(app, server, n)
    address = app.page.url
    server.kill()
    server.start()

    # The open tab has found the server again when it has nothing left to undo.
    app.page.get_by_role("button", name="Undo", disabled=True).wait_for()
    app.settle()
    app.press("No")
    app.see("Constraints (3)")
    app.page.reload()
    app.see("Constraints (3)")
    assert app.page.url == address

    student = visit(address)
    student.see("Constraints (3)")
    student.go("Data")
    student.see("Or pick a sample")
    assert token(student) != token(app) and not student.page.get_by_text("recent work").count()


def test_two_servers_on_one_folder_lose_no_edit(app, server):
    app.press("No")
    wait_until_saved(app, server, 1)
    shared, first = token(app), app.page
    with Server("--work-dir", server.work_dir, base_path="/class/wsbmf") as other:
        app.page = second = first.context.new_page()
        second.goto(f"{other.url}/?w={shared}")
        app.see("Constraints (1)")
        for n in (2, 3):
            app.settle()
            app.press("No")
            wait_until_saved(app, server, n)

        app.page = first
        first.bring_to_front()
        app.press("Yes")
        app.see("both versions are kept")
        app.until(lambda: token(app) != shared)
        wait_until_saved(app, server, 2)

        app.page = second
        second.bring_to_front()
        app.press("No")
        wait_until_saved(app, server, 4)
        assert token(app) == shared
        second.close()
    app.page = first


def test_replaced_work_is_reopened_and_deleted(app):
    app.press("No")
    app.see("Constraints (1)")
    app.go("Data")
    app.page.locator(".st-key-sample_people_and_events button").click()
    app.see("Constraints (0)")
    app.go("Data")
    app.see("open in this tab")
    app.page.get_by_role("button", name="Reopen").nth(1).click()
    app.see("Constraints (1)")

    address = app.page.url
    app.go("Data")
    app.page.get_by_role("button", name="Delete").nth(1).click()
    app.press("Delete for good")
    app.until(lambda: app.page.get_by_role("button", name="Reopen").count() == 1)
    app.page.goto(address)
    app.see("has expired or was deleted")


def test_a_file_read_again_keeps_its_constraints_and_pins(app, tmp_path):
    links = [f"{p},{e},{1 + (p != 'Cy')}" for p in ("Ann", "Bob", "Cy") for e in ("tea", "ball")]
    links += [f"{p},{e},2" for p in ("Dee", "Eve") for e in ("golf", "chess")]
    (visits := tmp_path / "visits.csv").write_text("\n".join(["person,event,weight", *links]))
    (pairs := tmp_path / "known.csv").write_text("a,b,kind\nAnn,Bob,together\nCy,Eve,apart")
    (pins := tmp_path / "pins.csv").write_text("node,community\nDee,Players")
    app.open_files(visits, pins)
    app.upload(pairs)
    app.see("known.csv holds 2 constraints")
    app.press("Add to my work")
    app.see("Constraints (3)")
    app.see("Players")
    app.see("using the weights")

    visits.write_text(visits.read_text().replace("Cy", "Di"))
    app.upload(visits)
    app.see("1 constraint dropped, for nodes that are gone: Cy")
    app.type("Another name for “person”", "guests")
    app.press("Use this network")
    app.see("guests (5)")
    app.see("Constraints (2)")
    app.go("Save")
    assert '"Dee","Players","guests"' in app.download("Pins CSV", tmp_path).read_text()


def test_the_user_goes_on_after_a_damaged_save_and_a_failing_one(visit, server, odd_project):
    root = Path(server.work_dir)
    Saves(root).write(Snapshot("broken", "someone", odd_project))
    (damaged,) = Saves(root).recent("someone")
    next(damaged.folder.glob("network*")).write_text("damaged")
    before = set(root.iterdir())
    app = visit(f"{server.url}/?w=broken")
    app.see("The saved work is damaged")
    app.chart("network")
    wait_until_saved(app, server, 0)

    (folder,) = set(root.iterdir()) - before
    folder.rename(root / "aside")
    folder.write_text("in the way")
    for n in (1, 2):
        app.press("No")
        app.see(f"Constraints ({n})")
    app.see("Not saved")
    folder.unlink()
    app.press("No")
    wait_until_saved(app, server, 3)


def test_a_request_to_another_host_would_be_noticed(visit, browser, server):
    app = visit(f"{server.url}/_stcore/health")
    elsewhere = f"http://localhost:{server.port}/icon.png"
    app.page.evaluate("address => fetch(address).catch(() => {})", elsewhere)
    assert browser.outside == [elsewhere]
    browser.outside.clear()
