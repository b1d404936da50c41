package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNull;

import io.actorboot.ActorRef;
import io.actorboot.CallRejectedException;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import io.actorboot.supervision.ChildInfo;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Supervisor;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** Implements the {@link Supervisor} contract, through which users manage a running supervisor's children. */
final class SupervisorOperations implements Supervisor {

    private final ChildSet childSet;
    private final Restarter restarter;

    SupervisorOperations(ChildSet childSet, Restarter restarter) {
        this.childSet = childSet;
        this.restarter = restarter;
    }

    @Override
    public ActorRef startChild(String name, Object... args) {
        Child declared = named(name);
        if (declared.state != ChildInfo.State.STOPPED) {
            throw rejected("cannot start '" + name + "', which is " + declared.state);
        }
        if (args == null || Arrays.stream(args).anyMatch(Objects::isNull)) {
            throw rejected("cannot start '" + name + "' with a null argument");
        }
        checkNoEarlierChildRestarts(name);
        Child child = declared;
        if (childSet.hasTemplates()) {
            child = new Child(declared.spec, declared.restart);
            childSet.instances.add(child);
        }
        if (args.length > 0) {
            child.options = child.options.withArgs(args);
        }
        return start(child);
    }

    /** See {@link StartChild}. */
    boolean startNow(String name) {
        Child declared = named(name);
        switch (declared.state) {
            case RESTARTING -> restarter.endBackoff(declared);
            case DISABLED -> enableChild(name);
            default -> startChild(name);
        }
        return true;
    }

    /** Under all-for-one and rest-for-one, a child may depend on the children that were declared before it. */
    private void checkNoEarlierChildRestarts(String name) {
        if (RestartPlan.isGrouped(childSet.spec.strategy())) {
            for (Child earlier : childSet.children()) {
                if (earlier.name().equals(name)) {
                    return;
                }
                if (earlier.state == ChildInfo.State.RESTARTING) {
                    throw rejected("cannot start '" + name + "' while '" + earlier.name() + "' waits to be restarted");
                }
            }
        }
    }

    private ActorRef start(Child child) {
        ChildInfo.State before = child.state;
        try {
            childSet.launch(child);
            if (!childSet.awaitStart(child)) {
                throw rejected("is stopping");
            }
            return requireNonNull(child.process);
        } catch (SpawnException | NameTakenException e) {
            if (child.process != null) {
                childSet.markEnded(child);
            }
            childSet.leaveDown(child, before);
            throw e;
        }
    }

    @Override
    public void addChild(ChildSpec spec) {
        if (spec == null) {
            throw rejected("cannot add a null child");
        }
        RestartPlan.whyInvalid(
                        childSet.complete(spec), childSet.spec.strategy(), childSet.declared.containsKey(spec.name()))
                .ifPresent(objection -> {
                    throw new CallRejectedException(objection);
                });
        checkNoEarlierChildRestarts(spec.name());
        Child child = childSet.declare(spec);
        try {
            if (!childSet.hasTemplates()) {
                start(child);
            }
        } catch (SpawnException | NameTakenException e) {
            childSet.declared.remove(spec.name());
            throw e;
        }
    }

    @Override
    public void removeChild(String name) {
        disableChild(name);
        childSet.declared.remove(name);
        restarter.shutDownIfDone();
    }

    @Override
    public void disableChild(String name) {
        Child declared = named(name);
        List<Child> affected = childSet.hasTemplates()
                ? childSet.instances.stream()
                        .filter(child -> child.name().equals(name))
                        .toList()
                : List.of(declared);
        childSet.stop(affected, false);
        affected.forEach(child -> childSet.leaveDown(child, ChildInfo.State.DISABLED));
        declared.state = ChildInfo.State.DISABLED;
    }

    @Override
    public void enableChild(String name) {
        Child declared = named(name);
        if (declared.state != ChildInfo.State.DISABLED) {
            return;
        }
        if (childSet.hasTemplates()) {
            declared.state = ChildInfo.State.STOPPED;
        } else {
            checkNoEarlierChildRestarts(name);
            start(declared);
        }
    }

    @Override
    public List<ChildInfo> children() {
        return childSet.children().stream().map(Child::info).toList();
    }

    private Child named(String name) {
        Child child = childSet.declared.get(name);
        if (child == null) {
            List<String> some = childSet.declared.keySet().stream().limit(10).toList();
            throw rejected("has no child called '" + name + "'. Its children include " + some);
        }
        return child;
    }

    private CallRejectedException rejected(String why) {
        return new CallRejectedException("supervisor " + childSet.label + " " + why);
    }
}
