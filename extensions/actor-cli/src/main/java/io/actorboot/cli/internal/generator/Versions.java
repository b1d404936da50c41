package io.actorboot.cli.internal.generator;

import java.util.ResourceBundle;

/** The versions of Actor Boot and Spring Boot that this jar was built with. */
public final class Versions {

    private Versions() {}

    public static String actorBoot() {
        return of("actor-boot");
    }

    static String springBoot() {
        return of("spring-boot");
    }

    private static String of(String project) {
        return ResourceBundle.getBundle("io.actorboot.cli.versions").getString(project);
    }
}
