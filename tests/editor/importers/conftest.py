from tests.transcripts import read as read
