{% load static %}self.OFFLINE_PAGE = "{% url 'field:offline' %}";
self.SESSION = "{% url 'field:session' %}";
self.RELEASE = "{{ release }}";
self.ASSETS = [{% for address in assets %}"{{ address|escapejs }}", {% endfor %}];
importScripts("{% static 'pedrisco/field/worker.js' %}?{{ release }}");
