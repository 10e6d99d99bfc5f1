import { productImport } from './import.js';

export const importEntities = [productImport] as const;
