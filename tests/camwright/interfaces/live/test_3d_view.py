"""The 3D view in a real browser."""

import base64
import io

import numpy as np
import pytest
from PIL import Image, ImageFilter
from playwright.sync_api import expect


def canvas_pixels(page):
    """The opaque pixels of the 3D view, once it has drawn."""
    text = page.evaluate(
        """() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(
            () => done(document.querySelector("cam-model canvas").toDataURL()))))"""
    )
    return png_of(text).convert("RGBA")


def png_of(data_url):
    return Image.open(io.BytesIO(base64.b64decode(data_url.partition(",")[2])))


def difference(first, second):
    """The share of pixels whose shades differ clearly, on white paper. Thin lines don't count."""
    greys = []
    for image in (first.convert("RGBA"), second.convert("RGBA")):
        paper = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
        greys.append(
            np.asarray(
                paper.convert("L").filter(ImageFilter.MedianFilter(5)).resize((160, 115)), float
            )
        )
    return (np.abs(greys[0] - greys[1]) > 25).mean()


@pytest.mark.thorough
def test_the_3d_view_starts_as_its_still_picture_and_turns(page, output):
    page.goto(output("globoidal-indexer", "report.html").as_uri())
    canvas, start = page.locator("cam-model canvas"), canvas_pixels(page)
    expect(page.locator(".still")).to_be_hidden()
    assert difference(start, png_of(page.locator(".still image").get_attribute("href"))) < 0.01
    page.get_by_role("slider").fill("90")
    moved = canvas_pixels(page)
    assert difference(start, moved) > 0.03
    canvas.drag_to(canvas, target_position={"x": 30, "y": 40})
    assert difference(moved, canvas_pixels(page)) > 0.1
    canvas.press("Home")
    assert difference(moved, canvas_pixels(page)) == 0
    canvas.press("+")
    assert difference(moved, canvas_pixels(page)) > 0.05
    page.emulate_media(media="print")
    expect(page.locator(".still")).to_be_visible()


@pytest.mark.thorough
@pytest.mark.parametrize("scripts", [False, True])
def test_without_scripts_or_webgl_the_still_picture_stays(browser, output, scripts):
    page = browser.new_page(java_script_enabled=scripts)
    page.add_init_script("HTMLCanvasElement.prototype.getContext = () => null")
    page.goto(output("barrel-cam", "report.html").as_uri())
    expect(page.locator(".still image")).to_be_visible()
    expect(page.get_by_role("img", name="The track, unrolled")).to_be_visible()
    expect(page.locator("canvas")).to_have_count(0)
    page.close()


@pytest.mark.thorough
def test_the_live_3d_view_is_fetched_when_needed_and_keeps_its_place(designer):
    fetched = "performance.getEntriesByType('resource').some(e => e.name.endsWith('model.js'))"
    assert not designer.evaluate(fetched)
    designer.get_by_label("Example").select_option("globoidal-indexer")
    canvas = designer.locator("cam-model canvas")
    expect(canvas).to_be_visible()
    first = canvas_pixels(designer)
    canvas.drag_to(canvas, target_position={"x": 30, "y": 40})
    turned = canvas_pixels(designer)
    designer.locator('[name="index.angle"]').fill("200")
    expect(designer.locator("#headline")).to_contain_text("Max pressure angle24.9")
    expect(designer.locator("#mechanism[aria-busy]")).to_have_count(0)
    edited = canvas_pixels(designer)
    assert 0 < difference(turned, edited) < difference(first, edited) / 2
