export const forms = `
.form { display: grid; grid-template-columns: minmax(0, 1fr); gap: 1.125rem; max-width: 38rem; }
.form.wide { max-width: none; }
.inline { display: inline-flex; }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 13rem), 1fr)); gap: 1.125rem; }
.field { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.375rem; align-content: start; min-width: 0; }
fieldset { margin: 0; padding: 0; border: 0; min-width: 0; }
legend { padding: 0; margin-bottom: 0.375rem; }
.field > label, legend { font-size: 0.875rem; font-weight: 600; }
.field-error { color: var(--bad); font-size: 0.875rem; font-weight: 500; }

input, select, textarea, button { font: inherit; color: inherit; }
input:where(:not([type=checkbox], [type=radio])), select, textarea {
  width: 100%; min-height: 2.5rem; padding: 0.4375rem 0.6875rem;
  border: 1px solid var(--line-strong); border-radius: var(--radius-small); background: var(--surface);
}
:is(input, select, textarea):focus-visible { outline-offset: 0; }
:is(input, select, textarea)[aria-invalid] { border-color: var(--bad); box-shadow: 0 0 0 1px var(--bad); }
:is(input, select, textarea):disabled { background: var(--sunken); color: var(--muted); }
::placeholder { color: var(--muted); }
textarea { resize: vertical; }
input[type=color] { padding: 0.25rem; }
::file-selector-button { margin-right: 0.75rem; padding: 0.25rem 0.75rem; border: 0; border-radius: 5px; background: var(--sunken); color: inherit; font: inherit; }
input:is([type=checkbox], [type=radio]) { flex: none; width: 1.125rem; height: 1.125rem; margin: 0.125rem 0 0; accent-color: var(--accent); }
.choice, .field > .choice { display: flex; gap: 0.625rem; padding-block: 0.125rem; font-size: inherit; font-weight: 400; cursor: pointer; }
@media (pointer: coarse) { input, select, textarea { font-size: 1rem; } }

.button {
  display: inline-flex; align-items: center; justify-content: center; gap: 0.375rem; min-height: 2.5rem; padding: 0.375rem 1rem;
  border: 1px solid transparent; border-radius: var(--radius-small); background: none; color: var(--text);
  font-size: 0.875rem; font-weight: 600; line-height: 1.25; text-align: center; text-decoration: none; cursor: pointer;
}
.button.small { min-height: 2rem; padding: 0.25rem 0.6875rem; font-size: 0.8125rem; white-space: nowrap; }
.button.primary { background: var(--accent); color: var(--on-accent); }
.button.danger { background: var(--bad); color: var(--on-bad); }
.button.plain { border-color: color-mix(in srgb, var(--line-strong) 55%, transparent); background: var(--surface); box-shadow: var(--shadow); }
.button.quiet { color: var(--muted); }
.button:is(.primary, .danger):hover { filter: brightness(1.1); }
.button:is(.plain, .quiet):hover { background: var(--sunken); color: var(--text); }
.button:disabled { opacity: 0.55; cursor: not-allowed; }

.filters { display: flex; flex-wrap: wrap; gap: 0.75rem; align-items: end; }
.filters > .field { flex: 1 1 9rem; max-width: 16rem; }
.filters > .field:has([type=search]) { flex-basis: 14rem; max-width: 22rem; }
.filters .field > label { color: var(--muted); font-size: 0.8125rem; }
`;
