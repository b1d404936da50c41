package io.actorboot.integration.jpa;

import org.springframework.boot.autoconfigure.SpringBootApplication;

@SpringBootApplication
class Accounting {}
