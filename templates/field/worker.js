{% load static %}self.OFFLINE_PAGE = "{% url 'field:offline' %}";
self.STATIC_ROOT = "{% static 'pedrisco/' %}";
importScripts("{% static 'pedrisco/field/worker.js' %}");
