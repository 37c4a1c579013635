# yaml-language-server: $schema=../../descriptors/bundle.schema.json
name: demo-balance
version: 0.1.0
description: A balance menu over a profile table
main: index.ts
