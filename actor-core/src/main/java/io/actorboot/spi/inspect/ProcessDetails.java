package io.actorboot.spi.inspect;

import io.actorboot.Address;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.SpawnOptions;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The details of a process that a listing does not show.
 *
 * @param parent the process that spawned it, while that lives
 * @param options what it was spawned with
 * @param queues the size of each queue, in the order in which they are served
 * @param lastFailure how the process before it ended, if a supervisor restarted it
 * @param links what it is linked to
 * @param monitors what it monitors
 * @param aliases its aliases
 * @param metaProcesses its meta-processes
 * @param topics the topics that it owns
 * @param subscriptions the topics that it subscribes to
 * @param env its environment
 * @param trapsExits whether it traps exits
 * @param sendPriority the default priority of what it sends
 * @param waitingFor whom it waits for, if it does
 * @param currentMessage the kind of message that it is handling, if it is
 * @param stack where its callback is, or nothing if none is running
 * @param settings its settings, if it runs children
 * @param pausedDescendants how many of its descendants are paused
 */
public record ProcessDetails(
        @Nullable Address parent,
        SpawnOptions options,
        Map<String, Integer> queues,
        @Nullable ExitStatus lastFailure,
        List<Address> links,
        List<Address> monitors,
        List<Address> aliases,
        List<Address> metaProcesses,
        List<String> topics,
        List<String> subscriptions,
        Map<String, Object> env,
        boolean trapsExits,
        MessagePriority sendPriority,
        @Nullable Address waitingFor,
        @Nullable String currentMessage,
        List<String> stack,
        Map<String, String> settings,
        int pausedDescendants) {}
