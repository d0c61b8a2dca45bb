from playwright.sync_api import expect

from sitlsp.methods.solve import available_cores
from sitlsp.ui.menu import TITLES
from tests.browser.driving import kill, serving


def start_search(visitor, plant, seconds):
    visitor.choose("Choose a bundled plant", f"{plant}:")
    expect(visitor.page.get_by_role("heading", name=plant, exact=True)).to_be_visible()
    visitor.go("Solve")
    visitor.choose("Method", "Tabu search")
    visitor.type("Seconds", seconds)
    visitor.press("Solve")


def test_two_browsers_share_a_queue_and_a_kill_loses_no_finished_work(visit, tmp_path):
    with serving(tmp_path) as server:
        first, second = visit(server), visit(server)
        first.open("plant")  # a deep link as the server's first request
        start_search(first, "S1-I2", 0.2)
        first.see("Tabu search finished")
        total = first.figure("Total cost").inner_text()
        first.go("Compare")
        first.type("Seconds for each", 600)
        first.press("Compare the methods")
        first.see("is running")

        second.open("plant")
        expect(second.page.get_by_role("heading", level=1)).to_contain_text("Demo")
        start_search(second, "S2-I1", 600)
        if available_cores() <= 3:
            second.see("is waiting in the queue")
        first.press("Stop")
        second.see("Best total so far")
        expect(first.page.get_by_test_id("stCaptionContainer").first).to_have_text("S1-I2")
        kill(server.process)

    with serving(tmp_path) as server:
        visitor = visit(server)
        visitor.open("saved")
        entries = visitor.page.locator("[class*=st-key-entry]")
        expect(entries.last).to_contain_text(f"S1-I2 · total {total}")
        entries.last.get_by_role("button", name="Rename").click()
        visitor.type("New name", "Monday's plan")
        visitor.press("Save the name")
        entries.filter(has_text="Monday's plan").get_by_role("button", name="Open").click()
        expect(visitor.figure("Total cost")).to_have_text(total)
        visitor.go("Saved")
        entries.filter(has_text="Monday's plan").get_by_role("button", name="Delete").click()
        visitor.press("Delete for good")
        expect(entries.filter(has_text="Monday's plan")).to_have_count(0)


def test_every_page_asks_for_the_password_off_loopback(visit, tmp_path):
    with serving(tmp_path, "--server.address=0.0.0.0", password="sésame ouvre-toi") as server:
        visitor = visit(server)
        visitor.open("solve")
        for title in TITLES.values():
            visitor.page.get_by_role("link", name=title, exact=True).click()
            visitor.see("This dashboard needs a password")
            visitor.settle()
            assert not visitor.page.get_by_role("heading", level=1).count()
        visitor.type("Password", "sesame")
        visitor.press("Open the dashboard")
        visitor.see("That is not the password")
        visitor.type("Password", "sésame ouvre-toi")
        with visitor.page.expect_response("**/_stcore/sign-in"):  # with the cookie that a reload needs
            visitor.press("Open the dashboard")
        expect(visitor.page.get_by_role("heading", level=1)).to_be_visible()
        visitor.open("schedule")
        visitor.see("Total cost")
        stranger = visit(server)
        stranger.open("schedule")
        stranger.see("This dashboard needs a password")
