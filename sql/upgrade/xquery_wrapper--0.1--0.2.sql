\echo Use "ALTER EXTENSION xquery_wrapper UPDATE TO '0.2'" to load this file. \quit
