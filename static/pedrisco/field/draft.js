// The acta in the making. Each part keeps what it started from apart from what was typed over it,
// so that catching up with the office changes only what the adjuster left alone.
import { formOf, read } from "./forms.js";
import { $ } from "./page.js";
import { getDraft, putDraft } from "./store.js";

export const visit = JSON.parse($("#visit").textContent);
const address = location.pathname;
const startOf = ({ seen, start }) => ({ seen, start, edits: {} });

export const draft = (await getDraft(address)) ?? {
  address,
  title: visit.title,
  sendUrl: visit.sendUrl,
  state: "editing",
  seen: visit.seen,
  heading: {
    inspected_on: new Date().toLocaleDateString("es-ES", { day: "2-digit", month: "2-digit", year: "numeric" }),
    ...visit.start,
  },
  parts: Object.fromEntries(Object.values(visit.parts).filter((part) => part.signed).map((part) => [part.path, startOf(part)])),
  photos: [],
  problems: [],
};

export async function save() {
  if (!(await putDraft(draft))) location.reload();
}

export function include(path) {
  return (draft.parts[path] ??= startOf(visit.parts[path]));
}

export function valuesOf(path) {
  const { start, edits } = draft.parts[path] ?? visit.parts[path];
  return { ...start, ...edits };
}

export const includedPaths = () => Object.keys(visit.parts).filter((path) => path in draft.parts);

export function actaOf(paths, heading) {
  const seen = { claim: draft.seen };
  const data = { kind: visit.kind, ...heading };
  for (const path of paths) {
    const [list, key] = path.split(".");
    const values = read(formOf(visit.parts[path], valuesOf(path)));
    data[list] = key ? Object.assign(data[list] ?? {}, { [key]: values }) : values;
    seen[path] = (draft.parts[path] ?? visit.parts[path]).seen;
  }
  return { seen, data };
}

if (draft.catchingUp) {
  for (const path of includedPaths()) draft.parts[path] = { ...startOf(visit.parts[path]), edits: draft.parts[path].edits };
  const photos = draft.photos.filter((photo) => photo.path in visit.parts);
  Object.assign(draft, { seen: visit.seen, photos, catchingUp: false, inConflict: false });
  await save();
}
