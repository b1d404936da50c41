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

/** The {@link Supervisor} contract. */
final class Management implements Supervisor {

    private final Family family;
    private final Restarter restarter;

    Management(Family family, Restarter restarter) {
        this.family = family;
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
        checkNoGroupWaits(name);
        Child child = declared;
        if (family.hasTemplates()) {
            child = new Child(declared.spec, declared.restart);
            family.instances.add(child);
        }
        if (args.length > 0) {
            child.options = child.options.withArgs(args);
        }
        return start(child);
    }

    /** In a group, a child may rely on those before it. */
    private void checkNoGroupWaits(String name) {
        if (RestartPlan.isGrouped(family.spec.strategy())) {
            family.children().stream()
                    .takeWhile(child -> !child.name().equals(name))
                    .filter(child -> child.state == ChildInfo.State.RESTARTING)
                    .findFirst()
                    .ifPresent(earlier -> {
                        throw rejected(
                                "cannot start '" + name + "' while '" + earlier.name() + "' waits to be restarted");
                    });
        }
    }

    private ActorRef start(Child child) {
        ChildInfo.State before = child.state;
        try {
            family.launch(child);
            if (!family.awaitStart(child)) {
                throw rejected("is stopping");
            }
            return requireNonNull(child.process);
        } catch (SpawnException | NameTakenException e) {
            if (child.process != null) {
                family.ended(child);
            }
            family.retire(child, before);
            throw e;
        }
    }

    @Override
    public void addChild(ChildSpec spec) {
        if (spec == null) {
            throw rejected("cannot add a null child");
        }
        RestartPlan.objectionTo(family.complete(spec), family.spec.strategy(), family.declared.containsKey(spec.name()))
                .ifPresent(objection -> {
                    throw new CallRejectedException(objection);
                });
        checkNoGroupWaits(spec.name());
        Child child = family.declare(spec);
        try {
            if (!family.hasTemplates()) {
                start(child);
            }
        } catch (SpawnException | NameTakenException e) {
            family.declared.remove(spec.name());
            throw e;
        }
    }

    @Override
    public void removeChild(String name) {
        disableChild(name);
        family.declared.remove(name);
        restarter.shutDownIfDone();
    }

    @Override
    public void disableChild(String name) {
        Child declared = named(name);
        List<Child> affected = family.hasTemplates()
                ? family.instances.stream()
                        .filter(child -> child.name().equals(name))
                        .toList()
                : List.of(declared);
        family.stop(affected, false);
        affected.forEach(child -> family.retire(child, ChildInfo.State.DISABLED));
        declared.state = ChildInfo.State.DISABLED;
    }

    @Override
    public void enableChild(String name) {
        Child declared = named(name);
        if (declared.state != ChildInfo.State.DISABLED) {
            return;
        }
        if (family.hasTemplates()) {
            declared.state = ChildInfo.State.STOPPED;
        } else {
            checkNoGroupWaits(name);
            start(declared);
        }
    }

    @Override
    public List<ChildInfo> children() {
        return family.children().stream().map(Child::info).toList();
    }

    private Child named(String name) {
        Child child = family.declared.get(name);
        if (child == null) {
            List<String> some = family.declared.keySet().stream().limit(10).toList();
            throw rejected("has no child called '" + name + "'. Its children include " + some);
        }
        return child;
    }

    private CallRejectedException rejected(String why) {
        return new CallRejectedException("supervisor " + family.label + " " + why);
    }
}
