/** The rules of deletion and restore, on plain objects. A node is `{plural, parents, key, deletion, lastDeletion}`. */
export function createModel() {
  const nodes = [];
  const isUnder = (node, root) => node.parents.some((parent) => parent === root || isUnder(parent, root));
  const subtree = (root) => nodes.filter((node) => node === root || isUnder(node, root));
  const enter = (node, deletion) =>
    Object.assign(node, { deletion, lastDeletion: deletion, wasIn: [...node.wasIn, deletion] });
  const tenantOf = (node) =>
    ['stores', 'assessments'].includes(node.plural) ? node : node.parents.map(tenantOf).find(Boolean);
  const roots = new Map();
  const concerns = (deletion, node) =>
    (tenantOf(node) && tenantOf(node) === tenantOf(roots.get(deletion))) ||
    subtree(node).some(({ wasIn }) => wasIn.includes(deletion));
  const count = (group) =>
    group.reduce((counts, { plural }) => Object.assign(counts, { [plural]: (counts[plural] ?? 0) + 1 }), {});
  const live = () => nodes.filter((node) => !node.deletion);

  return {
    nodes,
    isTaken: (key) => live().some((node) => node.key === key),
    add(node) {
      nodes.push({ ...node, deletion: null, lastDeletion: null, wasIn: [] });
      return nodes.at(-1);
    },

    delete(root, deletion) {
      roots.set(deletion, root);
      const taken = subtree(root).filter((node) => !node.deletion);
      for (const node of taken) enter(node, deletion);
      return count(taken);
    },

    /** Answers an error code, or what came back. Nodes are in order of creation, so parents come first. */
    restore(root, cascade, chosen) {
      if (chosen && !concerns(chosen, root)) return 'DELETION_NOT_FOUND';
      const deletion = chosen ?? root.lastDeletion;
      if (!cascade ? !root.deletion : !deletion) return 'NOT_DELETED';
      if (root.parents.some((parent) => parent.deletion)) return 'PARENT_DELETED';

      const wanted = subtree(root).filter((node) =>
        node === root ? node.deletion : cascade && node.deletion === deletion,
      );
      const back = [];
      for (const node of wanted)
        if (node.parents.every((parent) => !parent.deletion || back.includes(parent))) back.push(node);
      if (back.length === 0) return 'NOT_DELETED';
      const keys = [...live(), ...back].map((node) => node.key).filter(Boolean);
      if (new Set(keys).size < keys.length) return 'RESTORE_CONFLICT';

      for (const node of wanted) {
        const blocker = node.parents.find((parent) => parent.deletion && parent.deletion !== node.deletion);
        if (back.includes(node)) node.deletion = null;
        else if (blocker) enter(node, blocker.deletion);
      }
      return count(back);
    },
  };
}
