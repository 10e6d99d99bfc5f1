export const sessions = '';
