// Pastes a block of cells from a spreadsheet, which the free edition of AG Grid does not do.
document.addEventListener("paste", (event) => {
  const grid = document.activeElement.closest(".grid");
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  const isTyping = document.activeElement.matches("input[type=text]");
  if (!grid || (isTyping && !/[\t\n]/.test(text))) return;
  const api = dash_ag_grid.getApi(grid.id);
  const focus = api.getFocusedCell();
  if (!focus) return;
  event.preventDefault();
  api.stopEditing(true);

  const rows = [];
  api.forEachNode((node) => rows.push({ ...node.data }));
  const columns = api.getColumns().slice(api.getColumns().indexOf(focus.column));
  const lines = text.split(/\r?\n/).map((line) => line.split("\t"));
  // Where a grid cannot grow, a block that does not fit is refused whole.
  while (grid.classList.contains("grows") && rows.length < focus.rowIndex + lines.length) rows.push({ used: true });
  const fits =
    focus.rowIndex + lines.length <= rows.length &&
    lines.every((cells) => cells.length <= columns.length) &&
    focus.column.getColDef().editable &&
    focus.column.getColId() !== "used";
  grid.parentElement.querySelector(".paste-problem").hidden = Boolean(fits);
  if (!fits) return;
  lines.forEach((cells, line) =>
    cells.forEach((cell, index) => (rows[focus.rowIndex + line][columns[index].getColId()] = cell.trim())),
  );
  dash_clientside.set_props(grid.id, { rowData: rows });
});

// Tells a page what a grid would hold if the cell that is being typed were left now.
document.addEventListener("input", (event) => {
  const grid = event.target.closest(".beside-grid .grid");
  const api = grid && dash_ag_grid.getApi(grid.id);
  const cell = api?.getFocusedCell();
  if (!cell) return;
  const rows = [];
  api.forEachNode((node) => rows.push({ ...node.data }));
  rows[cell.rowIndex][cell.column.getColId()] = event.target.value;
  dash_clientside.set_props(`${grid.id}-typing`, { data: rows });
});
