# yaml-language-server: $schema=../../descriptors/bundle.schema.json
name: demo-web-app
version: 0.1.0
description: A small HTTP application for the USSD gateway
main: index.ts
