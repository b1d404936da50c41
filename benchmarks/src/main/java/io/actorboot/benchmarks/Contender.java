package io.actorboot.benchmarks;

/** A runtime in one configuration. */
enum Contender {
    ACTOR_BOOT("Actor Boot"),
    PEKKO_DEFAULT("Pekko, default"),
    PEKKO_TUNED("Pekko, tuned");

    final String label;

    Contender(String label) {
        this.label = label;
    }

    Scenarios start(Scenario scenario) {
        return switch (this) {
            case ACTOR_BOOT -> new ActorBootScenarios();
            case PEKKO_DEFAULT -> new PekkoScenarios("");
            case PEKKO_TUNED -> new PekkoScenarios(scenario.blocks() ? PekkoScenarios.VIRTUAL : PekkoScenarios.TUNED);
        };
    }
}
