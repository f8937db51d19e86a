# openapi-python-client cannot put an object into a form, so it is kept from using forms.
content_type_overrides:
  application/x-www-form-urlencoded: application/xml
# Version 0.29 forgets an import where a body has several formats.
post_hooks:
  - "sed -i 's/import Response, UNSET$/&, Unset/' api/*/*.py"
