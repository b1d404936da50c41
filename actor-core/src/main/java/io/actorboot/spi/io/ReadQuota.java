package io.actorboot.spi.io;

/**
 * Decides how much the reader of one stream may read, and reports to its {@link IoAccount} what it holds of incomplete
 * messages. Use it from one thread at a time.
 *
 * <p>The overhead of every stream includes a small allowance, which the reader may fill even when the budget is used
 * up. So small messages to a target that keeps up always get through, and they do not touch the account's partial
 * bytes.
 */
public final class ReadQuota {

    /** The bytes that a reader may always hold. */
    public static final int ALLOWANCE = 1 << 10;

    private final IoAccount account;
    private final Runnable whenRoom;
    private long held;

    /** Makes a quota. {@code whenRoom} runs when a reader that was held back should ask again. */
    public ReadQuota(IoAccount account, Runnable whenRoom) {
        this.account = account;
        this.whenRoom = whenRoom;
    }

    /** Returns how many of the wanted bytes may be read now. If the result is less, {@code whenRoom} runs later. */
    public int permit(int wanted) {
        return account.mayRead(whenRoom) ? wanted : Math.clamp(ALLOWANCE - held, 0, wanted);
    }

    /** Records how many bytes have been read since the last call, and how many the reader holds now. */
    public void update(int bytesRead, long heldNow) {
        if (held >= ALLOWANCE || heldNow >= ALLOWANCE) {
            account.progressed(bytesRead);
            account.setPartial(heldNow >= ALLOWANCE ? heldNow : 0);
        }
        held = heldNow;
    }
}
