package io.actorboot.internal.group;

import io.actorboot.cluster.GroupMember;
import io.actorboot.cluster.MemberJoined;
import io.actorboot.cluster.MemberLeft;
import io.actorboot.internal.mailbox.Lane;
import io.actorboot.internal.process.Dispatch;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.MessageDelivery;
import io.actorboot.internal.process.SystemMessage;
import java.util.function.BooleanSupplier;

/**
 * One process that monitors a group. Its notices ignore the mailbox's capacity, because it must be told of each change.
 *
 * @param isActive is asked in the watcher's turn, so that no notice is handled after a {@code demonitor}
 */
record GroupMonitor(GroupRef group, LocalProcess watcher, Lane lane, BooleanSupplier isActive) {

    void tell(GroupMember member, boolean hasJoined) {
        Object notice = hasJoined ? new MemberJoined(group, member) : new MemberLeft(group, member);
        SystemMessage.Handler handler = (receiver, envelope) -> {
            if (isActive.getAsBoolean()) {
                Dispatch.message(receiver, envelope, notice);
            }
        };
        MessageDelivery.force(watcher, lane, SystemMessage.notice(notice, handler), null);
    }
}
