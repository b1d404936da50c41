package io.actorboot.internal.process;

import static java.util.Objects.requireNonNull;

import io.actorboot.log.LogLevel;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The settings that a process inherits when it is spawned. They are immutable, so processes share one instance until
 * their settings differ.
 *
 * @param env its environment
 * @param group its place in an application
 * @param logLevel its own log level
 */
public record InheritedSettings(
        Map<String, Object> env,
        @Nullable Group group,
        @Nullable LogLevel logLevel) {

    static final InheritedSettings NONE = new InheritedSettings(Environment.EMPTY, null, null);

    /**
     * Computes the settings of a new process. Only the runtime, the options and the slot of the process need to be set.
     */
    static InheritedSettings of(LocalProcess process, @Nullable LocalProcess parent) {
        InheritedSettings node = requireNonNull(process.runtime.settings.get());
        InheritedSettings above = parent == null ? node : parent.settings;
        Group group = above.group;
        Map<String, Object> env = above.env;
        if (group != null) {
            LocalProcess leader = group.leader();
            env = Environment.merge(group.env(), leader == null ? env : Environment.merge(leader.settings.env, env));
            group = leader == null ? new Group(group.application(), group.env(), process) : group;
        }
        env = Environment.overlay(Environment.merge(node.env, env), process.options.env());
        LogLevel ofAllChildren = process.slot == null ? null : process.slot.router().childLogLevel;
        LogLevel level = ofAllChildren != null
                ? ofAllChildren
                : process.options.logLevel().orElse(above.logLevel);
        boolean same = env == above.env && group == above.group && level == above.logLevel;
        return same ? above : new InheritedSettings(env, group, level);
    }

    /** Returns whether these settings belong to the head of the application that the other settings are part of. */
    boolean isHeadOf(InheritedSettings other) {
        return group != null
                && group.leader() == null
                && other.group != null
                && group.application().equals(other.group.application());
    }

    public InheritedSettings withEnv(UnaryOperator<Map<String, Object>> change) {
        return new InheritedSettings(change.apply(env), group, logLevel);
    }

    public InheritedSettings withLogLevel(@Nullable LogLevel level) {
        return new InheritedSettings(env, group, level);
    }

    /** Returns the settings for a process that joins an application of another node. */
    public InheritedSettings asApplicationMember(String application, LocalProcess process) {
        return new InheritedSettings(env, new Group(application, Environment.EMPTY, process), logLevel);
    }

    public InheritedSettings asApplicationHead(String application, Map<String, Object> entries) {
        Group headed = new Group(application, Environment.overlay(Environment.EMPTY, entries), null);
        return new InheritedSettings(Environment.overlay(env, entries), headed, logLevel);
    }

    /**
     * The place of a process in an application.
     *
     * @param leader the member of the application that is the process or its ancestor, or null for the application's
     *     head
     */
    public record Group(
            String application,
            Map<String, Object> env,
            @Nullable LocalProcess leader) {}
}
