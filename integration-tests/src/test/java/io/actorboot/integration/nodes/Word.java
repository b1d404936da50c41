package io.actorboot.integration.nodes;

record Word(String text) {}
