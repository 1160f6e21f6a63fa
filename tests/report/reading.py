"""Reads the report's page."""


def cells(page, table):
    rows = page.locator(f"#{table} tbody tr")
    return rows.evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )


def all_cells(page, table):
    page.locator(f"#{table} .more button").evaluate_all("buttons => buttons[0]?.click()")
    return cells(page, table)


def chart(page, name, part):
    page.wait_for_selector("main:not(.drawing)")
    return page.evaluate(f"document.getElementById('{name}-chart').{part}")


def number(text):
    return float(text.replace("−", "-").replace(",", "").strip("≈% "))
