import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { Hono } from 'hono';
import { openApiDocument } from './openapi.js';
import type { AppEnv } from './request-context.js';
import type { Route } from './route.js';

const PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Retrace API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/docs/swagger-ui.css">
<div id="docs"></div>
<script src="/docs/swagger-ui-bundle.js"></script>
<script src="/docs/start.js"></script>
</html>`;

const START = `SwaggerUIBundle({
  url: '/openapi.json', dom_id: '#docs', validatorUrl: null, deepLinking: true, filter: true, docExpansion: 'none',
});`;

const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";
const SCRIPT = { 'Content-Type': 'text/javascript; charset=utf-8' };

const swaggerFile = (name: string): Promise<string> =>
  readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`), 'utf8');

/** `/openapi.json`, and `/docs` with every asset served from here. */
export function apiDocs(routes: Route[]): Hono<AppEnv> {
  let document: object | undefined;
  return new Hono<AppEnv>()
    .get('/openapi.json', (http) => {
      document ??= openApiDocument(routes);
      return http.json(document);
    })
    .get('/docs', (http) => http.html(PAGE, 200, { 'Content-Security-Policy': POLICY }))
    .get('/docs/start.js', (http) => http.body(START, 200, SCRIPT))
    .get('/docs/swagger-ui-bundle.js', async (http) =>
      http.body(await swaggerFile('swagger-ui-bundle.js'), 200, SCRIPT),
    )
    .get('/docs/swagger-ui.css', async (http) =>
      http.body(await swaggerFile('swagger-ui.css'), 200, { 'Content-Type': 'text/css; charset=utf-8' }),
    );
}
