import re


def test_stepping_through_the_method(app):
    app.go("Method")
    for step, chart in (("1 Links", "B-1"), ("2 A and L", "L"), ("3 Start", "start")):
        app.press(step)
        app.chart(chart)
        assert not app.page.locator(".katex-error").count()
    app.press("4 Updates")
    app.see("at the start")
    app.page.get_by_role("slider").press("End")
    app.see("after 30 rounds")
    losses = app.plot("loss", "[...plot._fullData[0].y]")
    assert losses[-1] < 0.5 * losses[0]
    app.press("5 Threshold")
    app.see(re.compile("The published method at u = .*no overlapping nodes"))
    app.see("The headline differs")
    app.page.get_by_role("slider").press("End")
    app.see("32 outliers")
    app.press("6 Refinement")
    app.chart("paper"), app.chart("refined")

    app.go("Data")
    app.page.locator(".st-key-sample_people_and_events button").click()
    app.see("people (10)")
    app.go("Method")
    app.press("Why not project.")
    app.see("The projection is complete")
