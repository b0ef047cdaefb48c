// The global that swagger-ui-bundle.js defines.

declare function SwaggerUIBundle(configuration: {
  [option: string]: unknown;
  requestInterceptor(request: { url: string }): { url: string };
}): unknown;
