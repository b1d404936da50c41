package io.actorboot.spring.internal.transaction;

import io.actorboot.spi.ProcessSpi;
import io.actorboot.spi.SendGate.Effect;
import java.util.ArrayList;
import java.util.List;

/** What has been sent in one transaction, in order. Only the transaction's thread uses it. */
public final class TransactionEffects {

    private final List<Effect> effects = new ArrayList<>(2);
    private boolean isCommitting;
    private boolean hasEnded;
    private boolean hasFailed;

    TransactionEffects() {}

    void add(Effect effect) {
        effects.add(effect);
    }

    int size() {
        return effects.size();
    }

    /** Returns whether the transaction has ended, and is not known to have been committed. */
    public boolean hasFailed() {
        return hasFailed;
    }

    boolean hasEnded() {
        return hasEnded;
    }

    /** Only a callback reports a commit that has failed, so other threads must not leave a report behind. */
    void beginCommit() {
        isCommitting = ProcessSpi.current() != null;
    }

    void committed() {
        hasEnded = true;
        takeFrom(0).forEach(effect -> effect.commit().accept(effect.message()));
    }

    /** The argument says whether the transaction's manager has reported the outcome as unknown. */
    void notCommitted(boolean isReportedUnknown) {
        hasEnded = true;
        hasFailed = true;
        if (isCommitting) {
            FailedCommits.add(List.copyOf(effects), isReportedUnknown);
        }
        dropFrom(0);
    }

    void dropFrom(int index) {
        takeFrom(index).forEach(effect -> effect.rollback().run());
    }

    private List<Effect> takeFrom(int index) {
        List<Effect> tail = effects.subList(Math.min(index, effects.size()), effects.size());
        List<Effect> taken = List.copyOf(tail);
        tail.clear();
        return taken;
    }
}
