export const content = `
.card, .table { border: 1px solid var(--line); border-radius: var(--radius); background: var(--surface); box-shadow: var(--shadow); }
.card { padding: clamp(1rem, 3vw, 1.5rem); }
.card .table { box-shadow: none; }
a.card { color: inherit; text-decoration: none; }
a.card:hover { border-color: var(--link); }
.stats { display: grid; grid-template-columns: repeat(auto-fit, minmax(9.5rem, 1fr)); gap: 1rem; }
.stat { display: grid; gap: 0.125rem; align-content: start; padding: 1rem 1.25rem; }
.stat strong { font-size: 1.625rem; line-height: 1.25; font-variant-numeric: tabular-nums; }

.neutral { --tone: var(--muted); --tone-soft: var(--sunken); }
.info { --tone: var(--info); --tone-soft: var(--info-soft); }
.good { --tone: var(--good); --tone-soft: var(--good-soft); }
.warn { --tone: var(--warn); --tone-soft: var(--warn-soft); }
.bad { --tone: var(--bad); --tone-soft: var(--bad-soft); }
.badge { display: inline-block; padding: 0.0625rem 0.5625rem; border-radius: 1rem; background: var(--tone-soft); color: var(--tone); font-size: 0.78rem; font-weight: 600; white-space: nowrap; }
.alert { padding: 0.75rem 1rem; border: 1px solid color-mix(in srgb, var(--tone) 30%, transparent); border-radius: var(--radius-small); background: var(--tone-soft); color: var(--tone); overflow-wrap: anywhere; }
.alert > :is(p, ul) + :is(p, ul) { margin-top: 0.375rem; }
.alert a { color: inherit; }

.empty { display: grid; justify-items: center; gap: 0.375rem; padding: 3rem 1.5rem; text-align: center; }
.empty p { max-width: 30rem; }
.empty .button { margin-top: 0.625rem; }
.empty-title { font-size: 1rem; font-weight: 600; }

.tabs { display: flex; flex-wrap: wrap; gap: 0 1.5rem; border-bottom: 1px solid var(--line); }
.tabs a { margin-bottom: -1px; padding: 0.5rem 0.125rem; border-bottom: 2px solid transparent; color: var(--muted); font-weight: 500; text-decoration: none; }
.tabs a:hover { color: var(--text); }
.tabs a[aria-current] { border-color: var(--link); color: var(--text); font-weight: 600; }

.facts { display: grid; gap: 0.625rem; }
.facts > div { display: grid; grid-template-columns: minmax(6rem, min(35%, 12rem)) minmax(0, 1fr); gap: 1rem; }
.facts dt { color: var(--muted); }

.pager { display: flex; gap: 0.5rem; align-items: center; font-size: 0.875rem; }
.pager > :first-child { margin-right: auto; }

.table { position: relative; overflow-x: auto; }
.table table { width: 100%; border-collapse: collapse; font-size: 0.875rem; }
.table :is(th, td) { padding: 0.6875rem 1rem; text-align: left; }
.table thead th { color: var(--muted); font-size: 0.8125rem; font-weight: 600; white-space: nowrap; }
.table tbody tr { border-top: 1px solid var(--line); }
.table td > div { max-width: 28rem; }
.table strong a { color: inherit; text-decoration: none; }
.table strong a:hover { color: var(--link); text-decoration: underline; }
.table .cell-number { text-align: right; font-variant-numeric: tabular-nums; }
.table :is(.cell-number, .cell-actions) > div { max-width: none; }
.cell-actions > div { display: flex; gap: 0.375rem; align-items: center; justify-content: end; }
@media (max-width: 44rem) {
  .table thead { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
  .table :is(table, tbody, tbody tr) { display: block; }
  .table tbody tr { padding: 0.75rem 1rem; }
  .table tbody tr:first-child { border-top: 0; }
  .table td { display: grid; grid-template-columns: 6.5rem minmax(0, 1fr); gap: 0.75rem; padding: 0.1875rem 0; overflow-wrap: anywhere; }
  .table td::before { content: attr(data-label); color: var(--muted); }
  .table td:is(:first-child, .cell-actions) { display: block; }
  .table td:is(:first-child, .cell-actions)::before { content: none; }
  .table td:has(> div:empty) { display: none; }
  .table .cell-number { text-align: left; }
  .cell-actions > div { flex-wrap: wrap; justify-content: start; margin-top: 0.375rem; }
}
`;
