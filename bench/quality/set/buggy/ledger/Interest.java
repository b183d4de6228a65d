package ledger;

public final class Interest {
    private static final int WHOLE = 10_000;

    private Interest() {}

    /** A year's interest in cents, rounded down. A balance may be up to ten million dollars. */
    public static long yearly(int balanceCents, int basisPoints) {
        if (balanceCents < 0 || basisPoints < 0 || basisPoints > WHOLE) {
            throw new IllegalArgumentException("The balance or the rate is out of range.");
        }
        long scaled = balanceCents * basisPoints;
        return scaled / WHOLE;
    }
}
