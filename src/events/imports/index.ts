export const importEntities = [] as const;
