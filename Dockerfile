FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && useradd --create-home --uid 10001 orderpoint
USER 10001
WORKDIR /home/orderpoint

EXPOSE 8000
ENTRYPOINT ["orderpoint"]
CMD ["serve", "--host", "0.0.0.0"]
