from axe_playwright_python.sync_playwright import Axe


def serious_findings(page):
    """Each rule of axe-core that the page breaks seriously or critically, with the first place."""
    found = Axe().run(page).response["violations"]
    return [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")]
