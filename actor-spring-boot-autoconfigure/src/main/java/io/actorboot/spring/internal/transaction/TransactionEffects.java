package io.actorboot.spring.internal.transaction;

import io.actorboot.spi.SendGate.Effect;
import java.util.ArrayList;
import java.util.List;

/** What a process has sent in one transaction, in order. Only the transaction's thread uses it. */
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

    void beginCommit() {
        isCommitting = true;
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
