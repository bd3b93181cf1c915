const domNode = document.getElementById("api-docs");
// With no validator, the page sends the schema to nobody.
SwaggerUIBundle({ domNode, url: domNode.dataset.schema, validatorUrl: null, deepLinking: true });
