export const templateEntities = [] as const;
