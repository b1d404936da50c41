package io.actorboot.supervision;

/** Which children a supervisor restarts when one of them is to restart. */
public enum Strategy {
    /** That child alone. */
    ONE_FOR_ONE,
    /** All: they are stopped, then started in order. */
    ALL_FOR_ONE,
    /** That child and those declared after it. */
    REST_FOR_ONE,
    /** That instance. Child specs are templates, of which {@link Supervisor#startChild} makes nameless instances. */
    SIMPLE_ONE_FOR_ONE
}
