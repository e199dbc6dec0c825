"""What the turns of one sitting share: members, a glossary, and the names that each reporter has put right."""
