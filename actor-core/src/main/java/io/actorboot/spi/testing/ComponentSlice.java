package io.actorboot.spi.testing;

import io.actorboot.Actor;
import java.util.Set;

/** A bean that has a Spring application run only some of its components, for a test. */
public interface ComponentSlice {
    /** Returns whether the component of this class is left out. It keeps its name, its contracts and its supervisor. */
    boolean replaces(String name, Class<?> component);

    /** Makes the actor for one process of a component that is left out, and that subscribes to these topics. */
    Actor substitute(String component, Class<?> type, Set<String> topics);

    /** Is given the step that starts the components, to run when it sees fit. */
    void defer(Runnable start);
}
