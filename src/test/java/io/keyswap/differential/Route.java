package io.keyswap.differential;

/**
 * How the application reaches the tables in some stage.
 *
 * @param schema the first on the search path
 * @param newType whether keys have the new type there
 * @param live whether that is the type of the tables' own key
 * @param byPosition whether the original columns are still in their places
 */
record Route(String schema, boolean newType, boolean live, boolean byPosition) {
    boolean throughViews() {
        return !schema.equals("public");
    }

    /** The same for a database that is not migrated. */
    Route withOldType() {
        return new Route(schema, false, live, byPosition);
    }
}
