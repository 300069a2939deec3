"""The side that is studied, the overview, and stability, on the two pages that show them."""


def test_one_choice_of_side_and_a_click_on_a_tie(app):
    app.go("Data")
    app.page.locator(".st-key-sample_writers button").click()
    app.see("communities of writers")
    app.page.get_by_label("Colour by").select_option("books")
    assert app.page.locator("button.chip").first.inner_text().startswith("3")

    app.page.get_by_label("The part that you are studying").select_option("subjects")
    app.see("communities of subjects")
    app.settle()
    assert app.stage("stage.found.divided.every(({position}) => position >= 869)")
    named = app.stage("stage.drawing.labels.named.map(node => stage.graph.parts[node])")
    # The two nodes of the question are named whatever their part.
    assert named.count(0) <= 2 < named.count(1)

    app.press("Overview")
    app.page.locator("[data-tie]").first.press("Enter")
    app.see("A bridge has at least this many links")
    app.press("Together")
    assert app.page.locator(".overview").is_hidden()

    app.go("Communities")
    app.see("All subjects")
    app.chart("overview").scroll_into_view_if_needed()
    point = app.plot(
        "overview",
        """{ const {x, y} = plot._fullData[0], {xaxis, yaxis} = plot._fullLayout;
        const box = plot.getBoundingClientRect();
        return [box.x + xaxis._offset + xaxis.l2p(x[12]),
            box.y + yaxis._offset + yaxis.l2p(y[12])] }""",
    )
    app.click_at(point)
    app.until(lambda: not app.page.get_by_placeholder("Any communities").count())


def test_stability_reaches_the_drawing(app):
    app.go("Communities")
    app.press("Add the stability of each k")
    app.see("the mean is")
    app.until(lambda: app.plot("by-k", "plot.data.length") == 3)
    app.go("Explore")
    app.page.get_by_label("Colour by").select_option("stability")
    app.find("Ruth DeSand")
    app.see("otherwise mostly in")
