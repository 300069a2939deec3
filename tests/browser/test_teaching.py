"""The exercise of docs/lesson.md, from the teacher's side and the student's."""

TASK = "Reach <b>0.4</b> for $1 and $2, *fast*"


def points(app):
    return app.stage("stage.worth.sent.points.length")


def test_an_exercise_is_handed_out_and_withdrawn(app, visit):
    app.go("Data")
    app.page.locator(".st-key-sample_writers button").click()
    app.see("communities of writers")
    app.page.get_by_role("combobox", name="Score against").select_option("field")
    app.go("Save")
    app.page.get_by_label("A task for them").fill(TASK)
    app.choose("Hide a label", "field")
    app.press("Share a copy")
    address = app.page.locator(".st-key-sharing code").inner_text()

    app.go("Explore")
    app.press("Answer 10")
    app.see("Constraints (10)")
    app.until(lambda: points(app) == 11)
    app.press("Undo")
    app.until(lambda: points(app) == 1)
    app.press("Redo")

    student = visit("about:blank")
    received = []
    student.page.on(
        "websocket", lambda socket: socket.on("framereceived", lambda f: received.append(f))
    )
    student.page.goto(address)
    student.see(TASK)
    student.see("Constraints (0)")
    student.see("match with the hidden truth")
    student.settle()
    student.page.keyboard.press("n")
    student.until(lambda: points(student) == 2)
    assert not student.page.get_by_text("from the truth").count()
    for page in ("Communities", "Compare", "Save", "Benchmarks"):
        student.go(page)
    student.press("What are answers worth\\?")
    student.see("nothing answers from it")
    assert received and not any(b"Religion and philosophy" in frame for frame in received)
    student.page.reload()
    student.see(TASK)

    app.go("Save")
    app.press("Withdraw")
    app.press("Withdraw for good")
    visit(address).see("was withdrawn")
    student.go("Explore")
    student.see("Constraints (1)")


def test_the_experiment_on_answers_and_the_other_methods(app):
    app.go("Data")
    app.page.locator(".st-key-sample_planted button").click()
    app.see("match with the planted truth")
    app.go("Benchmarks")
    app.press("What are answers worth\\?")
    app.type("Answers", "3")
    app.press("Draw the curves")
    app.see("Finished: 16 of 16 fits")
    app.see("Planted communities against “planted”: 3 answers")
    app.until(lambda: app.plot("learning", "plot.data.map(line => line.x.length)") == [4] * 4)
    app.go("Compare")
    app.press("Fit it, and compare")
    app.see("BRIM finds")
    app.choose("Method", "The projection onto columns")
    app.press("Fit it, and compare")
    app.see("The projection onto columns finds")
    app.chart("baseline")
