"""Takes the README's picture of the live designer, in Chromium."""

from benchmarks.live import chromium, live_page
from benchmarks.measure import ROOT

if __name__ == "__main__":
    with chromium() as browser, live_page(browser, ROOT) as page:
        page.set_default_timeout(120_000)
        # Shorten the rise until there is advice to apply.
        end = page.get_by_role("slider", name="End of step 0")
        for _ in range(3):
            end.press("Shift+ArrowLeft")
        page.get_by_role("button", name="Apply", disabled=False).wait_for()
        page.get_by_role("slider", name="Cam angle").fill("30")
        end.focus()
        page.screenshot(path=ROOT / "docs" / "images" / "workbench.png")
