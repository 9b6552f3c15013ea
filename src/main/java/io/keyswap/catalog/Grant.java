package io.keyswap.catalog;

/** One privilege. Roles are quoted for SQL. */
public record Grant(String grantee, String privilege, boolean grantable, String grantor) {}
