package io.actorboot.spring;

/** How many processes a component has, and who starts them. */
public enum Instances {
    /** One supervised process under the component's name, started with the application. */
    ONE,
    /** None until code spawns one by the component's name, or a supervisor is asked to. */
    ON_DEMAND
}
