package io.actorboot.supervision;

/** Decides which children a supervisor restarts when one child has ended and must be restarted. */
public enum Strategy {
    /** Only the child that has ended is restarted. */
    ONE_FOR_ONE,
    /** All children are stopped, and then started again in order. */
    ALL_FOR_ONE,
    /** The child that has ended is restarted, together with the children that were declared after it. */
    REST_FOR_ONE,
    /**
     * Each child spec is a template, from which {@link Supervisor#startChild} starts any number of instances. The
     * instances have no names. Only the instance that has ended is restarted.
     */
    SIMPLE_ONE_FOR_ONE
}
