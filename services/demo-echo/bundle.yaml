# yaml-language-server: $schema=../../descriptors/bundle.schema.json
name: demo-echo
version: 0.1.0
description: Echoes a text, and asks one question
main: index.ts
