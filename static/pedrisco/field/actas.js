// What can be told of a stored record. Its state is "editing" until it is signed, "waiting" until the server
// has it, and then "sent", "kept" or "discarded". An earlier release also left "conflict" and "refused".
export const isSigned = (record) => record.state !== "editing";
export const isUnsent = (record) => ["waiting", "conflict", "refused"].includes(record.state) && !record.isReplaced;
export const isKept = (record) => record.state === "kept" && !record.isReplaced;
export const leftOutOf = (record) => record.photos.filter((photo) => photo.isLeftOut);

/** Nothing more is expected of the phone or of the office. */
export const isSettled = (record) => isSigned(record) && !isUnsent(record) && !isKept(record);

export const pageOf = (record) => record.address.split("#")[0];

/** A corrected acta takes the place in the queue of the one that it replaces. */
export const orderOf = (record) => record.order ?? record.signedAt ?? 0;
export const inOrder = (records) => [...records].sort((first, second) => orderOf(first) - orderOf(second));

/** A record from an earlier release names no policy, and so may belong to any. */
export const mayShareAPolicy = (first, second) => !first.policy || !second.policy || first.policy === second.policy;

/** The values of each part of a signed acta, by its path. */
export function partsOf({ acta: { data } }) {
  const listed = (list) => Object.entries(data[list] ?? {}).map(([key, values]) => [`${list}.${key}`, values]);
  return Object.fromEntries([...listed("parcels"), ...listed("installations"), ...(data.findings ? [["findings", data.findings]] : [])]);
}
