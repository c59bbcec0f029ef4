// The bars and the table of who loses service.

const equityViews = new Map();

async function createEquity() {
  for (const place of all("[data-equity]")) {
    equityViews.set(Number(place.dataset.equity), await embed(place, specs.equity));
  }
}

async function showEquity({ plan, scenario }) {
  const rows = study.plans[plan].equity[scenario];
  fillTable(
    document.getElementById("equity-table"),
    rows.map((row) => [
      study.networks[row.network].name,
      row.rank,
      percent(row.before),
      percent(row.after),
      amount(row.people),
      amount(row.affected && Math.round(row.affected)),
    ]),
  );
  for (const [network, view] of equityViews) {
    await view.data("losses", rows.filter((row) => row.network === network)).resize().runAsync();
  }
}
