// Starts Swagger UI. Its validator is another site, which would be sent this service's address.

SwaggerUIBundle({
  url: "openapi.json",
  dom_id: "#swagger-ui",
  deepLinking: true,
  validatorUrl: null,
});
