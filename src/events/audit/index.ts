export const auditEntities = [] as const;
