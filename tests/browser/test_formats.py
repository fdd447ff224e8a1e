import pytest


@pytest.mark.parametrize(
    ("name", "n_cells"), [("pbmc700.h5ad", "700"), ("tenx.h5", "1,107"), ("tenx.zip", "1,107")]
)
def test_single_cell_files_open(tables_dir, app, name, n_cells):
    app.open("/data?data=Iris")
    app.finish_jobs()
    app.upload(tables_dir / name)
    app.see(f"{name} has {n_cells} samples")
    app.settle()
    if name.endswith("h5ad"):
        app.main.get_by_role("tab", name="Reading").click()
        app.main.get_by_role("combobox", name="Layer").click()
        app.page.get_by_role("option", name="raw", exact=True).click()
        app.main.get_by_role("tab", name="What was done").click()
        app.see("Read the layer “raw”")
