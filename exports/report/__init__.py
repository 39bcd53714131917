"""The report: a workbook for a manager, with a summary, the policies, and the rows that failed."""
