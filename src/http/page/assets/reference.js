// Starts Swagger UI on this service's own specification.

const dark = matchMedia("(prefers-color-scheme: dark)");
const followColorScheme = () => document.documentElement.classList.toggle("dark-mode", dark.matches);
dark.addEventListener("change", followColorScheme);
followColorScheme();

const specificationUrl = new URL("openapi.json", location.href).href;

SwaggerUIBundle({
  dom_id: "#reference",
  url: specificationUrl,
  validatorUrl: null,
  deepLinking: true,
  tryItOutEnabled: true,
  displayRequestDuration: true,
  defaultModelsExpandDepth: 0,
  // The specification names no server, which means the host's root. Behind a path prefix the routes lie beside this page.
  requestInterceptor(request) {
    if (request.url !== specificationUrl) {
      const { pathname, search } = new URL(request.url, location.href);
      request.url = new URL(`.${pathname}${search}`, location.href).href;
    }
    return request;
  },
});
